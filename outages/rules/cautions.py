"""Values that an Outage request may have, but that are more likely a slip of the hand."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from core import text
from core.errors import Caution
from outages.rules.checks import CLOCK_DRIFT, window_of
from outages.rules.terms import UNFORESEEN

YEAR = timedelta(days=366)
FARTHEST_START = 5 * YEAR
WIDEST_SLACK = timedelta(days=30)
LATEST_ENTRY = timedelta(days=7)
# These natures of work keep equipment out for years.
OPEN_ENDED = ("MO", "OE")


def cautions(
    values: Mapping[str, Any],
    *,
    received_at: datetime,
    hsl_mw: Decimal | None,
    cleared_from: datetime | None,
) -> Iterator[Caution]:
    start = values["actual_start"] or values["planned_start"]
    end = values["planned_end"]
    earliest, latest = window_of(values)
    if end - start > YEAR and values["nature_of_work"].code not in OPEN_ENDED:
        length = text.count((end - start).days, "day")
        yield Caution("planned_end", f"It lasts {length}, until {text.when(end)}. Check the year.")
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
    if hsl_mw and 0 < values["available_mw"] < hsl_mw / 20:
        yield Caution(
            "available_mw",
            f"It leaves only {text.number(values['available_mw'])} MW of {text.number(hsl_mw)} MW. "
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
    elif start - earliest > WIDEST_SLACK:
        slack = text.count((start - earliest).days, "day")
        yield Caution("earliest_start", f"Its earliest start is {slack} before its planned start.")
