"""The outage capacity report (3.2.3(1)(b)), in Tieline's columns and in ERCOT's."""

from collections.abc import Callable, Iterator
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from accounts.models import User
from core import market_time
from core.errors import Problems
from core.tables.data import DataTable
from outages.selectors.capacity import CATEGORIES, IRR, NEW, OTHER, OutageCapacity, outage_capacity
from outages.selectors.fleet import UNASSIGNED
from reports.selectors.definition import START, Option, Report, Result

DEFAULT_HOURS = 168
MAX_HOURS = 8784
# NP3-233's "Resource" columns leave out IRRs and New Equipment.
ERCOT_CATEGORIES = {"TotalResourceMW": OTHER, "TotalIRRMW": IRR, "TotalNewEquipResourceMW": NEW}
ERCOT_ZONES = ("South", "North", "West", "Houston")


def span(*, start: datetime | None, hours: int | None, now: datetime) -> list[datetime]:
    start = start or market_time.hour_start(now)
    hours = DEFAULT_HOURS if hours is None else hours
    problems = Problems()
    if start != market_time.hour_start(start):
        problems.add("start", "The report starts at the top of an hour.")
    if not 1 <= hours <= MAX_HOURS:
        problems.add("hours", f"Give from 1 to {MAX_HOURS:,} hours.")
    problems.raise_if_any()
    return market_time.hours(start, hours)


def compute(*, start: datetime | None, hours: int | None, now: datetime) -> OutageCapacity:
    return outage_capacity(span(start=start, hours=hours, now=now), now=now)


def rows(report: OutageCapacity) -> Iterator[list[Any]]:
    yield ["hour_start", "forecast_zone", *CATEGORIES]
    zones = {zone: report.megawatts(zone) for zone in report.zones}
    for n, hour in enumerate(report.hours):
        for zone, categories in zones.items():
            yield [hour, zone, *(category[n] for category in categories)]


def ercot_rows(report: OutageCapacity) -> Iterator[list[Any]]:
    """NP3-233's columns. Unassigned units get columns after those, so that no MW is lost."""
    names = [(prefix, zone) for prefix in ERCOT_CATEGORIES for zone in ERCOT_ZONES]
    if UNASSIGNED in report.zones:
        names += [(prefix, UNASSIGNED) for prefix in ERCOT_CATEGORIES]
    zones = {zone: report.megawatts(zone) for zone in report.zones}
    columns: list[list[Decimal]] = [zones[zone][ERCOT_CATEGORIES[prefix]] for prefix, zone in names]
    yield ["Date", "HourEnding", *(f"{prefix}Zone{zone}" for prefix, zone in names)]
    for n, hour in enumerate(report.hours):
        day = market_time.operating_day(hour)
        ending = market_time.interval_name(hour).hour_ending
        yield [f"{day:%m/%d/%Y}", f"{ending:02}", *(column[n] for column in columns)]


LAYOUTS = {"tieline": rows, "ercot": ercot_rows}


def _produce(
    layout: Callable[[OutageCapacity], Iterator[list[Any]]],
    start: datetime,
    hours: int,
    *,
    user: User,
    now: datetime,
) -> Result:
    """Totals by zone name no Resource, so every reader gets the same."""
    columns, *body = layout(compute(start=start, hours=hours, now=now))
    return Result([DataTable("MW out", columns, body, is_verbatim=True)])


REPORT = Report(
    "outage-capacity",
    "Outage capacity",
    "3.2.3(1)(b)",
    "MW of accepted and approved Resource Outages at the top of each hour (3.2.3(1)(b)).",
    [START, Option("hours", "integer", lambda now: DEFAULT_HOURS, f"{DEFAULT_HOURS} by default")],
    partial(_produce, rows),
    ercot_layout=partial(_produce, ercot_rows),
    has_one_table=True,
)
