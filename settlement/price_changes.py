"""Finds the stored prices that a file changed, and puts them back."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from django.db.models import OuterRef, QuerySet, Subquery

from core.files.models import Upload
from metering.codec import GAP, Units, pack, unpack
from metering.determinants import DASPP, PRICES, RTLMP, RTORPA, RTRDPA
from metering.models import SeriesDay
from metering.run_codec import pack_runs, unpack_runs
from settlement.models import RunDay

# LMPs and adders are final when Settlement Point Prices are (6.3(7)).
MARKET_OF = dict.fromkeys([*PRICES, RTLMP.name, RTRDPA.name, RTORPA.name], "real_time") | {
    DASPP.name: "day_ahead"
}


@dataclass(frozen=True)
class Replacement:
    """The prices that one version of a day changed, in cents.

    `places` are intervals or hours, or for an LMP or adder the seconds of its SCED runs.
    """

    stored: SeriesDay
    places: Units
    before: Units
    after: Units
    # The seconds of runs that the version before did not have.
    added_runs: Units

    @property
    def market(self) -> str:
        return MARKET_OF[self.stored.series.determinant]


def replacements(upload: Upload, day: date | None = None) -> Iterator[Replacement]:
    """Each day of prices that the file changed. Filling a gap corrects nothing."""
    previous = SeriesDay.objects.filter(
        series=OuterRef("series"),
        operating_day=OuterRef("operating_day"),
        version=OuterRef("version") - 1,
    )
    published = RunDay.objects.filter(
        operating_day=OuterRef("operating_day"), published_at__lte=upload.received_at
    )
    # Its rows have two more attributes than the model.
    days: QuerySet[Any] = (
        SeriesDay.objects.filter(upload=upload, version__gt=1, series__determinant__in=MARKET_OF)
        .select_related("series__point")
        .annotate(
            packed_before=Subquery(previous.values("packed")),
            settled_by=Subquery(published.values("pk")[:1]),
        )
    )
    if day:
        days = days.filter(operating_day=day)
    for stored in days.iterator(2000):
        if stored.series.kind.is_by_run:
            found = _of_runs(stored, stored.packed_before, was_settled=bool(stored.settled_by))
        else:
            found = _of_intervals(stored, unpack(stored.packed_before))
        if len(found.places):
            yield found


def _of_intervals(stored: SeriesDay, before: Units) -> Replacement:
    after = stored.units
    places = np.flatnonzero((before != GAP) & (before != after))
    return Replacement(stored, places, before[places], after[places], added_runs=places[:0])


def _of_runs(stored: SeriesDay, packed_before: bytes, *, was_settled: bool) -> Replacement:
    """A run's price is compared with the one that was in force at its second.

    Runs may arrive in any order, so a new one fills a gap. Once the day is settled there was no
    gap, and a new run corrects the price that it cuts short.
    """
    old_seconds, old_prices = unpack_runs(packed_before, stored.series.kind)
    seconds, after = unpack_runs(stored.packed, stored.series.kind)
    in_force = np.maximum(np.searchsorted(old_seconds, seconds, "right") - 1, 0)
    before = old_prices[in_force]
    is_added = old_seconds[in_force] != seconds
    is_changed = before != after
    if not was_settled:
        is_changed &= ~is_added
    return Replacement(
        stored,
        seconds[is_changed],
        before[is_changed],
        after[is_changed],
        added_runs=seconds[is_changed & is_added],
    )


def restore(replacement: Replacement, upload: Upload) -> None:
    """Stores the earlier prices as a new version, except where a later file has replaced them."""
    series = replacement.stored.series
    day = replacement.stored.operating_day
    latest = series.days.filter(operating_day=day).latest("version")
    if series.kind.is_by_run:
        runs = _restored_runs(replacement, unpack_runs(latest.packed, series.kind))
        packed = pack_runs(runs, series.kind)
        edges = runs[:, [0, max(runs.shape[1] - 2, 0), -1]].T.astype("<i8").tobytes()
    else:
        values = latest.units.copy()
        stands = values[replacement.places] == replacement.after
        values[replacement.places[stands]] = replacement.before[stands]
        packed = pack(values)
        edges = None
    if packed != bytes(latest.packed):
        SeriesDay.objects.create(
            series=series,
            operating_day=day,
            version=latest.version + 1,
            packed=packed,
            edges=edges,
            gaps=latest.gaps,
            upload=upload,
        )


def _restored_runs(replacement: Replacement, runs: Units) -> Units:
    """`runs` is the latest version, as a row of seconds and a row of prices."""
    prices = dict(runs.T.tolist())
    added = set(replacement.added_runs.tolist())
    changes = np.array([replacement.places, replacement.before, replacement.after]).T.tolist()
    for second, before, after in changes:
        if prices.get(second) != after:
            continue
        if second in added:
            del prices[second]
        else:
            prices[second] = before
    return np.array(sorted(prices.items()), np.int64).T
