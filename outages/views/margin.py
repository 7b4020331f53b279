"""The chart of the margin with and without some Outages, against the required reserve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from core import market_time, text
from core.web import charts
from outages.selectors.impact import Hour, Impact

MAX_COLUMNS = 400
TWO_DAYS = 48


@dataclass(frozen=True)
class MarginChart(charts.Chart):
    """`estimated` and `unknown` are the stretches of the time axis that are shaded."""

    estimated: Sequence[charts.Column] = ()
    unknown: Sequence[charts.Column] = ()


def margin_chart(found: Impact) -> charts.Chart | None:
    """A long Outage is drawn by the day or more, each at its tightest hour."""
    if not found.tightest:
        return None
    hours = found.hours
    title = "Margin, MW"
    if len(hours) > MAX_COLUMNS:
        days = math.ceil(len(hours) / 24 / MAX_COLUMNS)
        hours = _tightest_hours(hours, days)
        period = "day" if days == 1 else f"{days} days"
        title = f"Margin in the tightest hour of each {period}, MW"
    series: dict[str, list[Decimal | None]] = {
        "With": [_rounded(each.with_mw) for each in hours],
        "Without": [_rounded(each.without_mw) for each in hours],
        "Required reserve": [each.reserve_mw for each in hours],
    }
    names = [
        text.when(each.hour_start) + (", estimate" if each.is_estimate else "") for each in hours
    ]
    chart = charts.levels(title, series, names=names, ticks=_ticks(hours))
    return MarginChart(
        **vars(chart),
        estimated=_bands(chart, [each.is_estimate for each in hours]),
        unknown=_bands(chart, [each.with_mw is None for each in hours]),
    )


def _rounded(mw: Decimal | None) -> Decimal | None:
    return None if mw is None else Decimal(math.floor(mw))


def _tightest_hours(hours: Sequence[Hour], days: int) -> list[Hour]:
    def period(hour: Hour) -> int:
        return market_time.days_between(hours[0].hour_start, hour.hour_start) // days

    return [
        min(within, key=lambda hour: (hour.with_mw is None, hour.with_mw or 0))
        for _, within in groupby(hours, period)
    ]


def _ticks(hours: Sequence[Hour]) -> dict[int, str]:
    local = [market_time.central(each.hour_start) for each in hours]
    span = hours[-1].hour_start - hours[0].hour_start
    if span < TWO_DAYS * market_time.HOUR:
        return {n: f"{hour:%a %H:%M}" for n, hour in enumerate(local)}
    if span > 365 * 24 * market_time.HOUR:
        return {n: f"{hour:%b %Y}" for n, hour in enumerate(local)}
    return {
        n: f"{hour:%a %b} {hour.day}"
        for n, hour in enumerate(local)
        if hour.date() != local[n - 1].date()
    }


def _bands(chart: charts.Chart, is_shaded: Sequence[bool]) -> list[charts.Column]:
    bands = []
    for shaded, run in groupby(range(len(is_shaded)), is_shaded.__getitem__):
        if shaded:
            columns = [chart.columns[n] for n in run]
            width = round(columns[-1].x + columns[-1].width - columns[0].x, 2)
            bands.append(charts.Column(columns[0].x, width, ""))
    return bands
