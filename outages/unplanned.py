"""ERCOT's daily Unplanned Resource Outages report, which repeats each outage while it is open."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Any

from core import market_time, text
from core.tables import cells, notes
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.reader import Record, Table
from outages import reported
from outages.layouts import find_resources, with_length
from outages.models import NatureOfWork
from outages.permissions import COORDINATE
from outages.reported import PREFIX, Facts, Row
from outages.rules.terms import Type
from registry.layouts import described_fuel
from registry.models import Resource
from registry.models.fields import MOST_MW
from registry.network_lists import station

__all__ = ["PREFIX", "TYPES", "UNPLANNED_OUTAGES", "load_report"]

TYPES = (
    {each.label: each.value for each in Type}
    | {f"Maintenance Level {n}": f"maintenance_{n}" for n in (1, 2, 3)}
    | {f"Maintenance Level {'I' * n}": f"maintenance_{n}" for n in (1, 2, 3)}
    | {"Forced Extension": Type.UNAVOIDABLE_EXTENSION.value, "Forced Derate": Type.FORCED.value}
)
# ERCOT posts the report on the third day after the day that it describes.
POSTING_DELAY_DAYS = 3
SIGNED_MW = Number(6, -MOST_MW, MOST_MW)


def load_report(table: Table, load: Load) -> Outcome:
    every = table.distinct(table.records(), "start", lambda row: tuple(row.values()))
    for record in every:
        record.values["unit"] = record.values["code"].removeprefix(f"{record.values['station']}_")
    records = with_length(table, every)
    resources, registered = find_resources(table, records, load)
    table.refuse_if_problems()
    natures = {
        cells.squash(word): each.code
        for each in NatureOfWork.objects.all()
        for word in (each.code, each.name)
    }
    outcome = Outcome("outage")
    usable = {record.place for record in records if record.values["code"] in resources}
    days = []
    ended = 0
    for day, listed in _reports(table, every):
        rows = [
            _row(table, record, resources[record.values["code"]], natures)
            for record in listed
            if record.place in usable
        ]
        ended += reported.apply(day, _without_outdated(rows), load, outcome)
        days.append(day)
    if days:
        covered = days[0] if days[0] == days[-1] else f"{days[0]} to {days[-1]}"
        outcome.notes.append(f"It is read as the report for {covered}.")
    if ended:
        count = text.count(ended, "outage")
        outcome.notes.append(f"It leaves out {count} of earlier reports, which it thereby ends.")
    if registered:
        outcome.notes.append(f"Registered {text.count(registered, 'missing unit')}.")
    return outcome


def _reports(table: Table, records: Sequence[Record]) -> Iterator[tuple[date, list[Record]]]:
    """The file's reports in order, each with its day. Rows with their own dates may hold many."""

    def edition(record: Record) -> tuple[float, ...]:
        stamps = (record.values.get(name) for name in ("as_of", "published"))
        return tuple(each.timestamp() if each else 0 for each in stamps)

    for _, group in groupby(sorted(records, key=edition), edition):
        listed = list(group)
        latest_start = market_time.operating_day(max(each.values["start"] for each in listed))
        ends = [market_time.operating_day(end) for each in listed if (end := each.values["end"])]
        stated = _stated_day(table, listed[0])
        yield max(latest_start, stated or max(ends, default=latest_start)), listed


def _stated_day(table: Table, record: Record) -> date | None:
    """From a column, from a title such as "As of: Aug 1, 2023", or from the file's name."""
    if as_of := record.values.get("as_of"):
        return market_time.operating_day(as_of)
    for title in table.titles(record.place.part):
        if "asof" in cells.squash(title) and ":" in title:
            with suppress(ValueError):
                return cells.day(title.partition(":")[2].strip(" ,;"))
    if published := record.values.get("published") or table.part(record.place.part).published_at:
        return market_time.add_days(market_time.operating_day(published), -POSTING_DELAY_DAYS)
    return None


def _row(table: Table, record: Record, resource: Resource, natures: dict[str, str]) -> Row:
    values = record.values
    start = values["start"]
    words = values.get("nature") or "Unknown"
    nature = natures.get(cells.squash(words))
    kept = []
    if not nature:
        table.note("Natures of work that are not listed are kept as Other", rows=1, names=[words])
        kept.append(words)
    if values["type"] not in set(Type):
        kept.append(f"Outage Type: {values['type']}")
    if values["available"] < 0:
        table.note("Available MW below zero are read as zero", rows=1, names=[values["code"]])
    if values["hsl"] is None:
        table.note("With no maximum, the registered HSL is used", rows=1, names=[values["code"]])
    planned_end = values["planned_end"] or values["end"] or start
    facts: Facts = {
        "type": values["type"] if values["type"] in set(Type) else Type.FORCED.value,
        "available_mw": max(values["available"], 0),
        "reported_hsl_mw": None if values["hsl"] is None else max(values["hsl"], 0),
        "planned_end": max(planned_end, start + timedelta(minutes=1)),
        "actual_end": values["end"],
        "nature_of_work_id": nature or "OT",
        "description": ". ".join(kept),
    }
    return Row(resource, start, facts)


def _without_outdated(rows: list[Row]) -> list[Row]:
    """Where daily reports were pasted together, an outage is listed both open and ended."""

    def likeness(row: Row) -> tuple[Any, ...]:
        return row.resource, row.start, *(row.facts | {"actual_end": None}).values()

    by_likeness = defaultdict(list)
    for row in rows:
        by_likeness[likeness(row)].append(row)
    kept = []
    for alike in by_likeness.values():
        kept += [row for row in alike if row.facts["actual_end"]] or alike
    return kept


def _planned_end(cell: str) -> datetime | None:
    """A year such as 2999 stands for no date."""
    try:
        return cells.published_instant(cell)
    except ValueError as error:
        if "is outside" not in str(error):
            raise
    notes.add("Read as no planned end", name=cell)
    return None


UNPLANNED_OUTAGES = Layout(
    "Unplanned Resource Outages (NP1-346-ER)",
    "Each day's report updates the outages of those before it, and ends those that it leaves out.",
    [
        Column("station", station, ["Resource Name"]),
        Column("code", cells.unit_code, ["Resource Unit Code"]),
        Column("fuel", described_fuel, ["Fuel Type"], blank=True),
        Column("type", cells.describing("Outage Type", TYPES), ["Outage Type"]),
        Column("hsl", SIGNED_MW, ["Available MW Maximum"], blank=True),
        Column("available", SIGNED_MW, ["Available MW During Outage"]),
        Column("start", cells.published_instant, ["Actual Outage Start"]),
        Column("planned_end", _planned_end, ["Planned End Date"], blank=True),
        Column("end", cells.published_instant, ["Actual End Date"], blank=True),
        Column("nature", cells.text(200), ["Nature Of Work"], optional=True),
        Column("as_of", cells.published_instant, ["Current As Of", "Report Time"], optional=True),
        Column(
            "published",
            cells.published_instant,
            ["Publish Time", "Posted Datetime", "Posted Date", "Update Time"],
            optional=True,
        ),
    ],
    COORDINATE,
    load_report,
    has_footer=True,
    file_names=["UnplannedResOutage"],
)
