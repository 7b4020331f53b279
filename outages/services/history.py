"""Stores the Outages that ERCOT's files of past outages describe."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from accounts.services.organisations import ensure_organisation
from core import locks, market_time
from core.access import OrganisationKind
from core.errors import InvalidInput
from core.history import create_all
from core.tables import notes
from core.tables.layout import FileContext, Outcome
from core.tables.reader import FileTable, Record
from outages.models import Outage
from outages.rules.terms import Status, Type
from registry.models import Resource
from registry.rules.terms import Fuel, Kind
from registry.services import migration


def with_length(table: FileTable, records: list[Record]) -> list[Record]:
    """The rows that last some time. A published report may hold others, which count for nothing."""
    kept = []
    for record in records:
        row = record.values
        if row["end"] and row["end"] < row["start"]:
            # The end may be in the second pass of the repeated hour.
            second_pass = row["end"] + market_time.HOUR
            if market_time.central(second_pass).fold and second_pass > row["start"]:
                row["end"] = second_pass
                note = "An end before its start in the repeated hour is read as the second"
                table.note(note, rows=1, names=[row["code"]])
        if row["end"] and row["end"] <= row["start"]:
            table.note(
                "Left out, as they end no later than they start", rows=1, names=[row["code"]]
            )
        else:
            kept.append(record)
    return kept


def find_resources(
    table: FileTable, records: list[Record], load: FileContext
) -> tuple[dict[str, Resource], int]:
    """The Resources that the rows name, by code, and how many of them it registered.

    From here on, files of reported outages take turns, since each builds on the last.
    """
    locks.until_commit("reported outages")
    # Of a unit's rows, the one with the highest HSL describes it.
    by_hsl = sorted(records, key=lambda each: each.values["hsl"] or Decimal(0))
    units = {each.values["code"]: each for each in by_hsl}
    missing = sorted(units.keys() - set(Resource.objects.values_list("code", flat=True)))
    registered = 0
    if missing and load.upload.register_missing:
        registered = len(missing)
        with migration.Migration(missing, load) as market:
            for code in missing:
                with table.reporting(units[code].place):
                    market.add(_unit(units[code].values))
    elif load.upload.skip_unknown:
        rows = len([each for each in records if each.values["code"] in missing])
        table.note(notes.UNREGISTERED, rows=rows, names=missing)
    else:
        for code in missing:
            message = f"{code} is not registered. Register missing units (--register-missing)."
            table.problem(units[code].place, "station", f"{message} {notes.SKIP_UNKNOWN_HINT}")
    return Resource.objects.in_bulk(units, field_name="code"), registered


def _unit(row: dict[str, Any]) -> dict[str, Any]:
    if row["hsl"] is None:
        raise InvalidInput(
            {"hsl": [f"No row gives a maximum with which to register {row['code']}."]}
        )
    try:
        kind = OrganisationKind.RESOURCE_ENTITY
        entity = ensure_organisation(row["entity"], kind) if row.get("entity") else None
    except InvalidInput as invalid:
        raise InvalidInput({"entity": invalid.problems["name"]}) from None
    return {
        "code": row["code"],
        "name": f"{row.get('station_name') or row['station']} {row['unit']}",
        "kind": Kind.STORAGE if row["fuel"] == Fuel.BATTERY else Kind.GENERATION,
        "fuel": row["fuel"] or Fuel.OTHER,
        "capacity_mw": max(row["hsl"], Decimal(0)),
        "resource_entity": entity,
        "station": row["station"],
        "county": (row.get("county") or "").title(),
    }


def new_outage(resource: Resource, reference: str, start: datetime, load: FileContext) -> Outage:
    return Outage(
        resource=resource,
        equipment=resource.code,
        reference=reference,
        type=Type.FORCED,
        actual_start=start,
        nature_of_work_id="UN",
        requester=load.actor.organisation,
        received_at=load.now,
        decision_section="3.1.6(2)(a)",
        decision_reason="Taken from ERCOT's record as a Forced Outage, which ERCOT accepts.",
    )


def store_past_outages(
    rows: Sequence[dict[str, Any]], resources: Mapping[str, Resource], load: FileContext
) -> Outcome:
    """Adds or updates an Outage for each row of ERCOT's unit outage history."""
    stored = Outage.objects.filter(resource__in=resources.values(), upload__isnull=False)
    known = {(outage.resource_id, outage.reference): outage for outage in stored}
    outcome = Outcome("outage")
    added = []
    same_start: Counter[tuple[str, datetime]] = Counter()
    for row in sorted(rows, key=lambda row: (row["available"], row["end"])):
        resource = resources[row["code"]]
        same_start[row["code"], row["start"]] += 1
        reference = (
            f"ERCOT {market_time.iso(row['start'])} #{same_start[row['code'], row['start']]}"
        )
        old = known.get((resource.pk, reference))
        facts = {
            "planned_end": row["end"],
            "available_mw": row["available"],
            "reported_hsl_mw": row["hsl"],
        }
        before = old and {name: getattr(old, name) for name in facts}
        outcome.tally(before, facts)
        outcome.days.add(market_time.operating_day(row["start"]))
        outcome.subjects.add(row["code"])
        if before != facts and not (old and old.is_void):
            outage = old or new_outage(resource, reference, row["start"], load)
            is_over = row["end"] <= load.now
            outage.status = Status.COMPLETED if is_over else Status.ACTIVE
            outage.actual_end = row["end"] if is_over else None
            outage.presumed_end = None if is_over else row["end"]
            outage.assign(facts | {"upload": load.upload})
            outage.stamp(f"Loaded from {load.upload}.", actor=load.actor, now=load.now)
            if old:
                outage.save()
            else:
                added.append(outage)
    create_all(added)
    return outcome
