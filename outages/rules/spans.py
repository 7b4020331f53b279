"""The MW that an Outage leaves available over time, and what several leave together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from core import market_time


@dataclass(frozen=True)
class Span:
    """A stretch of an Outage over which the available MW stay the same."""

    start: datetime
    end: datetime
    available_mw: Decimal


def clipped(spans: Iterable[Span], start: datetime, end: datetime) -> list[Span]:
    cut = (Span(max(each.start, start), min(each.end, end), each.available_mw) for each in spans)
    return [each for each in cut if each.start < each.end]


def joined(spans: Iterable[Span]) -> list[Span]:
    """The spans in order, with neighbors of the same MW made one."""
    found: list[Span] = []
    for span in spans:
        if found and (found[-1].end, found[-1].available_mw) == (span.start, span.available_mw):
            found[-1] = replace(found[-1], end=span.end)
        else:
            found.append(span)
    return found


def available_at(spans: Iterable[Span], instant: datetime) -> Decimal | None:
    """The lowest MW that any span leaves, or None if none covers the instant."""
    covering = (each.available_mw for each in spans if each.start <= instant < each.end)
    return min(covering, default=None)


def lowest(spans: Sequence[Span]) -> Iterator[Span]:
    """What one Resource's overlapping spans come to. They are never summed."""
    edges = sorted({edge for each in spans for edge in (each.start, each.end)})
    for start, end in pairwise(edges):
        available_mw = available_at(spans, start)
        if available_mw is not None:
            yield Span(start, end, available_mw)


def first_hour_that_differs(
    old: Sequence[Span], new: Sequence[Span], *, before: datetime
) -> datetime | None:
    """The first hour in which the two leave different MW.

    An Outage counts in an hour if it covers the instant that starts the hour.
    """
    edges = {edge for each in (*old, *new) for edge in (each.start, each.end)}
    for hour in sorted(map(market_time.next_hour_start, edges)):
        if hour < before and available_at(old, hour) != available_at(new, hour):
            return hour
    return None
