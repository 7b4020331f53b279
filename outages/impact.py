"""What an Outage does to the margin, and when it would do less."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from core import market_time, text
from outages.adequacy import Adequacy
from outages.fleet import megawatts
from outages.models import Outage

MOST_HOURS = 24 * 45
SEARCH_DAYS, WINDOWS_OFFERED = 10, 3


@dataclass(frozen=True)
class Hour:
    hour_start: datetime
    without_mw: Decimal | None
    with_mw: Decimal | None


@dataclass(frozen=True)
class Window:
    start: datetime
    end: datetime
    lowest_margin_mw: Decimal


@dataclass(frozen=True)
class Impact:
    summary: str
    hours: list[Hour] = field(default_factory=list)
    tightest: Hour | None = None
    windows: list[Window] = field(default_factory=list)


def impact(outage: Outage, *, now: datetime, suggest: bool = True) -> Impact:
    """The outage need not be saved, but its times must be derived."""
    first = market_time.hour_start(max(outage.starts_at, now))
    count = min(MOST_HOURS, -((first - outage.ends_at) // market_time.HOUR))
    if count <= 0:
        return Impact("Its hours have passed.")
    reach = SEARCH_DAYS * 24 if suggest else 0
    begin = max(market_time.hour_start(now), first - reach * market_time.HOUR)
    offset = (first - begin) // market_time.HOUR
    adequacy = Adequacy(
        market_time.hours(begin, offset + count + reach + 1), now=now, leaving_out=outage.pk
    )
    known, without = adequacy.has_forecast, adequacy.margin
    after = without - _cost(outage, adequacy)
    span = range(offset, offset + count)
    hours = [
        Hour(
            adequacy.hours[n],
            *((megawatts(without[n]), megawatts(after[n])) if known[n] else (None, None)),
        )
        for n in span
    ]
    forecast = [hour for hour in hours if hour.with_mw is not None]
    if not forecast:
        return Impact(
            "No load forecast is stored for these hours, so the margin is not known.", hours
        )
    tightest = min(forecast, key=lambda hour: hour.with_mw or 0)
    summary = (
        f"The margin is lowest at {text.when(tightest.hour_start)}: {_whole(tightest.with_mw)} MW "
        f"with this Outage, and {_whole(tightest.without_mw)} MW without it."
    )
    if len(forecast) < count:
        summary += (
            f" No load forecast is stored for {count - len(forecast):,} of its {count:,} hours."
        )
    if outage.ends_at > first + count * market_time.HOUR:
        summary += " Only its first 45 days were studied."
    floor = int(after[span][known[span]].min())
    windows = []
    for days in sorted(range(-SEARCH_DAYS, SEARCH_DAYS + 1), key=abs)[1:] if suggest else ():
        start, end = (
            market_time.days_later(each, days) for each in (outage.starts_at, outage.ends_at)
        )
        at = (market_time.hour_start(start) - begin) // market_time.HOUR
        moved = slice(at, at + count)
        if (
            start > now
            and at + count <= len(known)
            and known[moved].all()
            and np.min(after[moved]) > floor
        ):
            windows.append(Window(start, end, megawatts(np.min(after[moved]))))
    return Impact(summary, hours, tightest, windows[:WINDOWS_OFFERED])


def _cost(outage: Outage, adequacy: Adequacy) -> NDArray[np.int64]:
    """What it takes from the margin in each hour, following its steps."""
    mw_by_hour = [outage.available_at(hour) for hour in adequacy.hours]
    costs = {mw: adequacy.cost_of(outage.resource_id, mw) for mw in set(mw_by_hour)}
    return np.array([costs[mw][n] for n, mw in enumerate(mw_by_hour)], np.int64)


def _whole(mw: Decimal | None) -> str:
    return f"{mw:,.0f}"
