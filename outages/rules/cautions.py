"""Values that an Outage request may have, but that are more likely a slip of the hand."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from core import text
from core.errors import Caution
from outages.rules.checks import CLOCK_DRIFT, window_of
from outages.rules.terms import UNFORESEEN, Type

# The fields that `about_times` reads, and warns of.
TIMING = ("type", "planned_start", "planned_end", "earliest_start", "latest_end", "actual_start")
YEAR = timedelta(days=366)
LONGEST_LEVEL_ONE = timedelta(days=30)
FARTHEST_START = 5 * YEAR
WIDEST_SLACK = timedelta(days=30)
LATEST_ENTRY = timedelta(days=7)
# These natures of work keep equipment out for years.
OPEN_ENDED = ("MO", "OE")


def about_times(
    values: Mapping[str, Any], *, nature: str, received_at: datetime, cleared_from: datetime | None
) -> Iterator[Caution]:
    """Warnings about a request's times."""
    start = values["actual_start"] or values["planned_start"]
    end = values["planned_end"]
    earliest, latest = window_of(values)
    if end - start > YEAR and nature not in OPEN_ENDED:
        length = text.count((end - start).days, "day")
        yield Caution("planned_end", f"It lasts {length}, until {text.when(end)}. Check the year.")
    elif values["type"] == Type.MAINTENANCE_1 and end - start > LONGEST_LEVEL_ONE:
        length = text.count((end - start).days, "day")
        yield Caution("planned_end", f"It lasts {length}, which is long for urgent maintenance.")
    if start - received_at > FARTHEST_START:
        yield Caution("planned_start", f"It starts on {text.when(start)}. Check the year.")
    if latest - end > WIDEST_SLACK:
        slack = text.count((latest - end).days, "day")
        yield Caution("latest_end", f"Its latest end lets it run {slack} past its planned end.")
    if values["type"] in UNFORESEEN:
        if received_at - start > LATEST_ENTRY:
            ago = text.count((received_at - start).days, "day")
            yield Caution("actual_start", f"It began {ago} before it was entered. Check the date.")
    elif not values["actual_start"] and earliest < start:
        yield from _early_start(start, earliest, received_at, cleared_from)


def about_mw(
    available_mw: Decimal, *, hsl_mw: Decimal, without_unit_mw: Decimal | None
) -> Iterator[Caution]:
    """Warnings about its MW. `without_unit_mw` is what a train can give without the unit."""
    if without_unit_mw is not None and available_mw > without_unit_mw:
        highest = text.number(without_unit_mw)
        yield Caution("available_mw", f"Without this unit, the train can give only {highest} MW.")
    elif 0 < available_mw < hsl_mw / 20:
        yield Caution(
            "available_mw",
            f"It leaves only {text.number(available_mw)} MW of {text.number(hsl_mw)} MW. "
            "Enter the MW that stay available, not the MW that are lost.",
        )


def _early_start(
    start: datetime, earliest: datetime, received_at: datetime, cleared_from: datetime | None
) -> Iterator[Caution]:
    if cleared_from and earliest < cleared_from:
        yield Caution(
            "earliest_start",
            f"Whatever its earliest start says, it may not start before {text.when(cleared_from)}. "
            "To start sooner, change the planned start.",
        )
    elif earliest < received_at - CLOCK_DRIFT:
        yield Caution("earliest_start", "Its earliest start is in the past.")
    elif cleared_from is None and start - earliest > timedelta(days=1):
        yield Caution("earliest_start", f"Its window lets it start from {text.when(earliest)}.")
    elif start - earliest > WIDEST_SLACK:
        slack = text.count((start - earliest).days, "day")
        yield Caution("earliest_start", f"Its earliest start is {slack} before its planned start.")
