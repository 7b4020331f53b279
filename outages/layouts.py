"""ERCOT's record of past outages."""

from collections import Counter
from datetime import datetime
from typing import Any

from accounts.services import ensure_organisation
from core import market_time, text
from core.access import OrganisationKind
from core.errors import InvalidInput
from core.history import create_all
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.reader import Record, Table
from outages.models import Outage
from outages.permissions import COORDINATE
from outages.rules.terms import Status, Type
from registry import migration
from registry.layouts import MEGAWATTS, fuel
from registry.models import Resource
from registry.rules.terms import Fuel, Kind


def load_history(table: Table, load: Load) -> Outcome:
    records = _sound_records(table)
    resources, registered = find_resources(table, records, load)
    table.refuse_if_problems()
    stored = Outage.objects.filter(resource__in=resources.values(), upload__isnull=False)
    known = {(outage.resource_id, outage.reference): outage for outage in stored}
    outcome, added = Outcome("outage"), []
    same_start: Counter[tuple[str, Any]] = Counter()
    for row in sorted((r.values for r in records), key=lambda row: (row["available"], row["end"])):
        resource = resources[row["code"]]
        same_start[row["code"], row["start"]] += 1
        reference = (
            f"ERCOT {market_time.iso(row['start'])} #{same_start[row['code'], row['start']]}"
        )
        old = known.get((resource.pk, reference))
        facts = {"planned_end": row["end"], "available_mw": row["available"]}
        before = old and {name: getattr(old, name) for name in facts}
        outcome.tally(before, facts)
        outcome.days.add(market_time.operating_day(row["start"]))
        outcome.subjects.add(row["code"])
        if before != facts:
            outage = old or new_outage(resource, reference, row["start"], load)
            is_over = row["end"] <= load.now
            outage.status = Status.COMPLETED if is_over else Status.ACTIVE
            outage.assign(
                facts | {"actual_end": row["end"] if is_over else None, "upload": load.upload}
            )
            outage.stamp(f"Loaded from {load.upload}.", actor=load.actor, now=load.now)
            if old:
                outage.save()
            else:
                added.append(outage)
    create_all(added)
    if registered:
        outcome.notes.append(f"Registered {text.count(registered, 'missing unit')}.")
    return outcome


def _sound_records(table: Table) -> list[Record]:
    records = []
    for record in table.distinct(table.records(), "start", lambda row: tuple(row.values())):
        row = record.values
        row["code"] = f"{row['station']}_{row['unit']}"
        if not cells.CODE.fullmatch(row["code"]):
            table.problem(record.place, "unit", f"{row['code']} is too long for a code.")
        if row["end"] <= row["start"]:
            table.problem(record.place, "end", "The outage must end after it starts.")
        if row["available"] > row["hsl"]:
            table.problem(record.place, "available", "This is more than the unit's HSL.")
        records.append(record)
    return records


def find_resources(
    table: Table, records: list[Record], load: Load
) -> tuple[dict[str, Resource], int]:
    # Of a unit's rows, the one with the highest HSL describes it.
    units = {r.values["code"]: r for r in sorted(records, key=lambda r: r.values["hsl"])}
    missing = units.keys() - set(Resource.objects.values_list("code", flat=True))
    if missing and load.upload.register_missing:
        with migration.Migration(missing, load) as market:
            for code in sorted(missing):
                with table.reporting(units[code].place):
                    market.add(_unit(units[code].values))
    else:
        for code in sorted(missing):
            message = f"{code} is not registered. Register missing units (--register-missing)."
            table.problem(units[code].place, "station", message)
    return Resource.objects.in_bulk(units, field_name="code"), len(missing)


def _unit(row: dict[str, Any]) -> dict[str, Any]:
    try:
        kind = OrganisationKind.RESOURCE_ENTITY
        entity = ensure_organisation(row["entity"], kind) if row.get("entity") else None
    except InvalidInput as invalid:
        raise InvalidInput({"entity": invalid.problems["name"]}) from None
    return {
        "code": row["code"],
        "name": f"{row.get('station_name') or row['station']} {row['unit']}",
        "kind": Kind.STORAGE if row["fuel"] == Fuel.BATTERY else Kind.GENERATION,
        "fuel": row["fuel"],
        "capacity_mw": row["hsl"],
        "resource_entity": entity,
        "station": row["station"],
        "county": (row.get("county") or "").title(),
    }


def new_outage(resource: Resource, reference: str, start: datetime, load: Load) -> Outage:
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


OUTAGE_HISTORY = Layout(
    "unit outage history",
    "ERCOT's list of outages and derates, as published after the February 2021 storm.",
    [
        Column("station", cells.code, ["STATION"]),
        Column("station_name", cells.text(120), ["STATION LONG NAME"], optional=True),
        Column("unit", cells.code, ["UNIT NAME"]),
        Column("hsl", MEGAWATTS, ["SEASONAL MAX MW (HSL)", "SEASONAL MAX MW"]),
        Column("available", MEGAWATTS, ["AVAILABLE MW AFTER OUTAGE/DERATE"]),
        Column("fuel", fuel, ["FUEL TYPE"]),
        Column("start", cells.instant, ["START"]),
        Column("end", cells.instant, ["END"]),
        Column("entity", cells.text(255), ["RESOURCE ENTITY"], optional=True),
        Column("county", cells.text(64), ["COUNTY"], optional=True),
    ],
    COORDINATE,
    load_history,
)
