"""Lays out the Gantt timeline, which templates/outages/timeline.html draws."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from core import market_time, text
from core.web import charts
from core.web.charts import WIDTH, Tick
from outages.models import Outage
from outages.rules.terms import Status
from outages.selectors.capacity import LABELS, Peak

LEFT = 150
RIGHT = WIDTH - 16
LANE = 18
HEADER = 24
MAX_LANES = 4
CHARACTER_WIDTH = 5.8
LEGEND = {
    "accepted": "Accepted or approved",
    "received": "Waiting for ERCOT",
    "active": "Active",
    "overdue": "Overdue",
    "completed": "Completed",
}
# Joined here and not in the template, which would take a millisecond for every few bars.
BAR = (
    '<a href="/outages/{id}/" class="{derate}"><rect class="bar {tone}" x="{x}" '
    'y="{y}" width="{width}" height="15" rx="3"/>'
    '<text x="{x}" y="{y}" dx="5" dy="11">{label}</text><title>{tip}</title></a>'
)


@dataclass(frozen=True)
class Row:
    """The band of the timeline that holds one piece of equipment."""

    name: str
    y: int
    height: int


@dataclass(frozen=True)
class Gantt:
    """A timeline that is ready to draw."""

    rows: list[Row]
    drawing: SafeString
    ticks: list[Tick]
    now_x: float | None
    height: int


def gantt(
    names: Sequence[str], outages: Iterable[Outage], *, first: date, days: int, now: datetime
) -> Gantt:
    """Lays out a row for each name. Outages that overlap go in separate lanes."""
    start = market_time.day_start(first)
    end = market_time.day_start(market_time.add_days(first, days))

    def x(instant: datetime) -> float:
        return round(
            LEFT + (RIGHT - LEFT) * (min(max(instant, start), end) - start) / (end - start), 1
        )

    by_name = defaultdict(list)
    for outage in outages:
        by_name[outage.equipment].append(outage)
    rows = []
    bars = []
    top = HEADER
    for name in names:
        lanes: list[datetime] = []
        for outage in sorted(by_name[name], key=lambda each: each.starts_at):
            is_overdue = outage.is_overdue(now)
            until = now if is_overdue else outage.ends_at
            free = (n for n, busy_until in enumerate(lanes) if busy_until <= outage.starts_at)
            lane = next(free, min(len(lanes), MAX_LANES - 1))
            lanes[lane : lane + 1] = [until]
            left = x(outage.starts_at)
            width = max(2, x(until) - x(outage.starts_at))
            state = "Overdue" if is_overdue else Status(outage.status).label
            steps = [text.number(each.available_mw) for each in outage.spans(until)]
            derate = "" if steps == ["0"] else "derate"
            what = f"{' then '.join(steps)} MW available" if derate else outage.get_type_display()
            label = _fitting([f"{what}, {state.lower()}", what], width)
            tip = (
                f"{outage}\n{what}, "
                f"{state}\n{text.when(outage.starts_at)} to {text.when(outage.ends_at)}"
            )
            tone = "overdue" if is_overdue else outage.status
            place = {"x": left, "y": top + lane * LANE + 3, "width": round(width, 1)}
            bars.append(
                place
                | {"id": outage.pk, "tone": tone, "derate": derate, "label": label, "tip": tip}
            )
        rows.append(Row(name, top, max(1, len(lanes)) * LANE + 3))
        top += rows[-1].height
    ticks = [Tick(x(market_time.day_start(day)), label) for day, label in _marked_days(first, days)]
    return Gantt(
        rows,
        format_html_join("", BAR, bars),
        ticks,
        x(now) if start <= now < end else None,
        top + 2,
    )


def _fitting(labels: Sequence[str], width: float) -> str:
    """The first label that fits in a bar of this width, if any does."""
    return next((each for each in labels if len(each) * CHARACTER_WIDTH + 8 < width), "")


def chart(peaks: Sequence[Peak], *, period_hours: int, first: date, days: int) -> charts.Chart:
    """The MW out, with the same date labels as the bars above it."""
    periods = {1: "", 24: ", at each day's peak"}
    title = "MW out" + periods.get(period_hours, f", at the peak of each {period_hours} hours")
    series = {label: [each.megawatts[n] for each in peaks] for n, label in enumerate(LABELS)}
    column_of = {each.period_start: n for n, each in enumerate(peaks)}
    marked = _marked_days(first, days)
    ticks = {column_of[market_time.day_start(day)]: label for day, label in marked}
    names = [text.when(each.hour) for each in peaks]
    return charts.stacked(title, series, names=names, ticks=ticks, left=LEFT)


def _marked_days(first: date, days: int) -> list[tuple[date, str]]:
    every = market_time.days(first, market_time.add_days(first, days - 1))
    if days <= 7:
        return [(day, f"{day:%a %b} {day.day}") for day in every]
    if days <= 92:
        return [
            (day, f"{day:%b} {day.day}") for day in every[: -(days // 15)] if day.weekday() == 0
        ]
    return [(day, f"{day:%b %Y}") for day in every[:-24] if day.day == 1]
