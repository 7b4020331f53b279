"""Packs a day of samples, and reads them back as floats with NaN for what is missing."""

from collections.abc import Collection, Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from core import market_time
from core.bulk import binary_rows
from metering.packing.codec import GAP, Units, pack, unpack, unpack_strided
from metering.rules.determinants import FREQUENCY
from metering.selectors.snapshot import Snapshot
from operations.models import TelemetryDay
from operations.rules.ramp import TICK, Floats
from operations.telemetry.points import STATES

MICRO = 1e6
SELECT = """SELECT resource_id, point, packed FROM operations_telemetryday
WHERE operating_day = %s AND resource_id = ANY(%s) AND point = ANY(%s)"""


def seconds_in(day: date) -> int:
    return market_time.interval_count(day) * 900


def merged(old: Any, seconds: Units, values: Units, length: int) -> tuple[bytes, int, int]:
    """The day with the samples laid over it, how many it now has, and the second of the last."""
    day = np.full(length, GAP) if old is None else unpack(old).copy()
    day[seconds] = values
    taken = np.flatnonzero(day != GAP)
    stride = int(np.gcd.reduce([TICK, *np.unique(np.diff(taken))]))
    offset = int(taken[0] % stride)
    return (
        pack(day[offset::stride], stride=stride, offset=offset, length=length),
        len(taken),
        int(taken[-1]),
    )


class Samples(NamedTuple):
    """Values of one point, each with its second of the day."""

    seconds: Units
    values: Units

    @classmethod
    def of_day(cls, units: Units) -> "Samples":
        seconds = np.flatnonzero(units != GAP)
        return cls(seconds, units[seconds])

    def as_day(self, day: date) -> Units:
        units = np.full(seconds_in(day), GAP)
        units[self.seconds] = self.values
        return units


def _floats(units: Units, point: str) -> Floats:
    values = units / (1 if point in STATES else MICRO)
    if units.min() == GAP:
        values[units == GAP] = np.nan
    return values


def ticks(packed: Any, point: str) -> Floats:
    """The first sample of each four seconds."""
    units, stride, _ = unpack_strided(packed)
    columns = units.reshape(-1, TICK // stride).T
    first = columns[0]
    for later in columns[1:]:
        first = np.where(first == GAP, later, first)
    return _floats(first, point)


def packed_days(
    day: date, resources: Iterable[int], points: Collection[str]
) -> dict[int, dict[str, bytes]]:
    found: dict[int, dict[str, bytes]] = {resource: {} for resource in resources}
    for resource, point, packed in binary_rows(SELECT, [day, list(found), list(points)]):
        found[resource][point] = packed
    return found


class Span:
    """Series with a place for each second from `start`, whichever days those fall in."""

    def __init__(self, start: datetime, seconds: int) -> None:
        self.start = start
        self.seconds = seconds
        first = market_time.operating_day(start)
        self.offsets = {first: -market_time.second_of(start, first)}
        day = first
        while (day_end := self.offsets[day] + seconds_in(day)) < seconds:
            day = market_time.add_days(day, 1)
            self.offsets[day] = day_end

    @classmethod
    def of_day(cls, day: date) -> "Span":
        return cls(market_time.day_start(day), seconds_in(day))

    def blank(self) -> Floats:
        return np.full(self.seconds, np.nan)

    def points(self, resource: int, names: Collection[str]) -> dict[str, Floats]:
        series = {name: self.blank() for name in names}
        for day in self.offsets:
            for name, packed in packed_days(day, [resource], names)[resource].items():
                self._lay(series[name], day, unpack(packed), name)
        return series

    def frequency(self) -> Floats:
        series = self.blank()
        for reading in Snapshot.now().read([FREQUENCY.name], min(self.offsets), max(self.offsets)):
            self._lay(series, reading.day, reading.units, FREQUENCY.name)
        return series

    def _lay(self, series: Floats, day: date, units: Units, point: str) -> None:
        offset = self.offsets[day]
        part = _floats(units[max(0, -offset) : self.seconds - offset], point)
        series[max(0, offset) : max(0, offset) + len(part)] = part


def held(series: Floats, longest: int = TICK) -> Floats:
    """Each sample standing until the next, for at most `longest` seconds."""
    places = np.arange(len(series))
    last = np.maximum.accumulate(np.where(np.isnan(series), 0, places))
    return np.where(places - last < longest, series[last], np.nan)


def latest(resource: int, point: str, at: datetime) -> float | None:
    """The last sample up to that time, on that day or the one before."""
    day = market_time.operating_day(at)
    stored = TelemetryDay.objects.filter(
        resource=resource, point=point, operating_day__range=(market_time.add_days(day, -1), day)
    )
    for row in stored.order_by("-operating_day"):
        series = _floats(unpack(row.packed), point)[
            : market_time.second_of(at, row.operating_day) + 1
        ]
        if len(known := series[~np.isnan(series)]):
            return float(known[-1])
    return None


def figure(value: Any, places: int = 3) -> Decimal | None:
    """A float as a rounded Decimal, or None for NaN. Adding zero drops the sign of -0."""
    return None if np.isnan(value) else Decimal(f"{value:.{places}f}") + 0
