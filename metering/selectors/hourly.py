"""Reads stored hourly data across a run of hours."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from core import market_time
from metering.models import SeriesDay, SeriesDayQuerySet
from metering.packing.codec import GAP, unpack
from metering.rules.determinants import LOAD_FORECAST, NATIVE_LOAD, Determinant


def by_day(instants: Sequence[datetime]) -> Iterator[tuple[date, slice]]:
    first = 0
    for day, within in groupby(instants, market_time.operating_day):
        end = first + len(list(within))
        yield day, slice(first, end)
        first = end


def read(
    kind: Determinant,
    hours: Sequence[datetime],
    key: str,
    fields: Sequence[str] = (),
    days: SeriesDayQuerySet | None = None,
) -> dict[int, NDArray[np.int64]]:
    """For each `key` of a series, an array of fields by consecutive hours, with GAP if missing."""
    spans = dict(by_day(hours))
    per_hour = 3600 // kind.seconds
    rows = [kind.fields.index(name) for name in fields] or [0]
    stored = (SeriesDay.objects.all() if days is None else days).filter(
        series__determinant=kind.name, operating_day__range=(min(spans), max(spans))
    )
    starts = {}
    for day, span in spans.items():
        _, interval = market_time.interval_containing(hours[span.start])
        starts[day] = interval // 4
    found: dict[int, NDArray[np.int64]] = {}
    for subject, day, packed in (
        stored.newest().order_by().values_list(f"series__{key}", "operating_day", "packed")
    ):
        span = spans[day]
        values = unpack(packed).reshape(max(1, len(kind.fields)), -1)[rows, ::per_hour]
        if subject not in found:
            found[subject] = np.full((len(rows), len(hours)), GAP)
        found[subject][:, span] = values[:, starts[day] : starts[day] + span.stop - span.start]
    return found


def forecast_demand(hours: Sequence[datetime]) -> NDArray[np.int64]:
    """The system's forecast Demand in millionths of a MW, with GAP where there is none."""
    return _system_total(LOAD_FORECAST, hours)


def native_load(hours: Sequence[datetime]) -> NDArray[np.int64]:
    """The system's recorded Load in millionths of a MW, with GAP where there is none."""
    return _system_total(NATIVE_LOAD, hours)


def _system_total(kind: Determinant, hours: Sequence[datetime]) -> NDArray[np.int64]:
    found = read(kind, hours, "id")
    return next(iter(found.values()))[0] if found else np.full(len(hours), GAP)
