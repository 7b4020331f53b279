"""ERCOT's record of past outages."""

from collections import Counter
from typing import Any

from core import market_time, text
from core.history import create_all
from core.tables import cells
from core.tables.layout import Column, FileContext, Layout, Outcome
from core.tables.reader import FileTable, Record
from outages.models import Outage
from outages.permissions import COORDINATE
from outages.rules.terms import Status
from outages.services.history import find_resources, new_outage, with_length
from registry.layouts.resources import MEGAWATTS, described_fuel


def load_history(table: FileTable, load: FileContext) -> Outcome:
    records = with_length(table, _distinct_records(table))
    resources, registered = find_resources(table, records, load)
    table.refuse_if_problems()
    stored = Outage.objects.filter(resource__in=resources.values(), upload__isnull=False)
    known = {(outage.resource_id, outage.reference): outage for outage in stored}
    outcome = Outcome("outage")
    added = []
    same_start: Counter[tuple[str, Any]] = Counter()
    rows = [each.values for each in records if each.values["code"] in resources]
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
    if registered:
        outcome.notes.append(f"Registered {text.count(registered, 'missing unit')}.")
    return outcome


def _distinct_records(table: FileTable) -> list[Record]:
    records = table.distinct(table.records(), "start", lambda row: tuple(row.values()))
    for record in records:
        row = record.values
        row["code"] = f"{row['station']}_{row['unit']}"
        if not cells.CODE.fullmatch(row["code"]):
            table.problem(record.place, "unit", f"{row['code']} is too long for a code.")
    return records


OUTAGE_HISTORY = Layout(
    "unit outage history",
    "ERCOT's list of outages and derates, as published after the February 2021 storm.",
    [
        Column("station", cells.unit_code, ["STATION"]),
        Column("station_name", cells.text(120), ["STATION LONG NAME"], optional=True),
        Column("unit", cells.unit_code, ["UNIT NAME"]),
        Column("hsl", MEGAWATTS, ["SEASONAL MAX MW (HSL)", "SEASONAL MAX MW"]),
        Column("available", MEGAWATTS, ["AVAILABLE MW AFTER OUTAGE/DERATE"]),
        Column("fuel", described_fuel, ["FUEL TYPE"], blank=True),
        Column("start", cells.published_instant, ["START"]),
        Column("end", cells.published_instant, ["END"]),
        Column("entity", cells.text(255), ["RESOURCE ENTITY"], optional=True),
        Column("county", cells.text(64), ["COUNTY"], optional=True),
    ],
    COORDINATE,
    load_history,
)
