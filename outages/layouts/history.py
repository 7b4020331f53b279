"""ERCOT's record of past outages."""

from core import text
from core.tables import cells
from core.tables.layout import Column, FileContext, Layout, Outcome
from core.tables.reader import FileTable, Record
from outages.permissions import COORDINATE
from outages.services.history import find_resources, store_past_outages, with_length
from registry.layouts.resources import MEGAWATTS, described_fuel


def load_history(table: FileTable, load: FileContext) -> Outcome:
    records = with_length(table, _distinct_records(table))
    resources, registered = find_resources(table, records, load)
    table.refuse_if_problems()
    rows = [each.values for each in records if each.values["code"] in resources]
    outcome = store_past_outages(rows, resources, load)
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
