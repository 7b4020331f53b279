"""Lays given values over a stored day, and writes the result as a new version if it differs.

A day's values are an array. For SCED runs it is a table whose first row is each run's second. For
all else it has each field's slots in turn, with GAP where there is no value.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from django.db import connection

from core.bulk import copying
from core.files.models import Upload
from core.tables.layout import Outcome
from metering.models import Series, SeriesDay
from metering.packing.codec import GAP, Units, pack, unpack
from metering.packing.run_codec import pack_runs, unpack_runs
from metering.rules.determinants import TRADES, Determinant
from metering.selectors import watermarks

DAY_COLUMNS = {
    "series_id": "int8",
    "operating_day": "date",
    "version": "int4",
    "packed": "bytea",
    "edges": "bytea",
    "gaps": "int4",
    "upload_id": "int8",
}
# A trial stores days to compute with, and rolls back. Its versions are numbered from here.
FIRST_TRIAL_VERSION = 10**9
_version_writer = partial(copying, "metering_seriesday", DAY_COLUMNS | {"is_reported": "bool"})


@dataclass(frozen=True, slots=True)
class Latest:
    """A series' latest version of a day."""

    version: int = 0
    packed: Any = None
    is_reported: bool = False


NOTHING = Latest()


@dataclass(frozen=True)
class Written:
    """The new bytes of each series that changed, and how many intervals are still missing."""

    packed: dict[int, bytes]
    gaps: int


def encode(values: Units, kind: Determinant) -> bytes:
    return pack_runs(values, kind) if kind.is_by_run else pack(values)


def decode(packed: Any, kind: Determinant) -> Units:
    return unpack_runs(packed, kind) if kind.is_by_run else unpack(packed)


def laid_over(packed: Any, given: Units, kind: Determinant) -> Units:
    """The packed day, if there is one, with the given values in place of its own."""
    if packed is None:
        return given
    if not kind.is_by_run:
        return np.where(given == GAP, unpack(packed), given)
    both = np.hstack([given, unpack_runs(packed, kind)])
    _, firsts = np.unique(both[0], return_index=True)
    return both[:, firsts]


def latest(day: date, series: Collection[int]) -> dict[int, Latest]:
    stored = SeriesDay.objects.filter(operating_day=day, series__in=series).newest().order_by()
    rows = stored.values_list("series", "version", "packed", "is_reported")
    return {
        series_id: Latest(version, packed, is_reported)
        for series_id, version, packed, is_reported in rows
    }


def next_version(version: int, *, is_trial: bool) -> int:
    """A trial's number is its connection's own, so it needs no lock and holds up no load."""
    if not is_trial:
        return version + 1
    pid = connection.connection.info.backend_pid
    return max(version + 1, FIRST_TRIAL_VERSION + 100 * (pid % 10**7))


def trial_ids(*, after: int) -> list[int]:
    """The days that this transaction has stored on trial, all of which are after a watermark."""
    own = SeriesDay.objects.filter(id__gt=after, version__gte=FIRST_TRIAL_VERSION)
    return list(own.order_by().values_list("id", flat=True))


def write(
    day: date,
    kind: Determinant,
    given: Mapping[int, Units],
    upload: Upload,
    outcome: Outcome,
    *,
    is_trial: bool = False,
) -> Written:
    """Put the values of each series in force.

    The caller has locked the series' day, or else it is a trial and the caller rolls back.
    """
    watermarks.announce()
    known = latest(day, list(given))
    trades = set(
        Series.objects.filter(pk__in=list(given), determinant__in=TRADES).values_list(
            "id", flat=True
        )
    )
    is_from_ercot = upload.actor.is_ercot
    slots = 0 if kind.is_by_run else kind.slots(day)
    changed = {}
    missing = 0
    with _version_writer() as write_row:
        for series_id, values in given.items():
            old = known.get(series_id, NOTHING)
            merged = laid_over(old.packed, values, kind)
            packed = encode(merged, kind)
            gaps = int(np.count_nonzero(merged[:slots] == GAP))
            missing += gaps
            is_reported = series_id in trades and _is_reported(
                old, keeps_old_values=bool((merged != values).any()), is_from_ercot=is_from_ercot
            )
            if packed == old.packed and is_reported == old.is_reported:
                outcome.counts["unchanged"] += 1
                continue
            outcome.counts["changed" if old.version else "new"] += 1
            changed[series_id] = packed
            edges = _edges(merged) if kind.is_by_run else None
            version = next_version(old.version, is_trial=is_trial)
            write_row((series_id, day, version, packed, edges, gaps, upload.pk, is_reported))
    return Written(changed, missing)


def _is_reported(old: Latest, *, keeps_old_values: bool, is_from_ercot: bool) -> bool:
    """Whether a trade rests on its QSE's word. ERCOT confirms one only by giving all of it."""
    if is_from_ercot:
        return old.is_reported and keeps_old_values
    return old.is_reported or not old.version


def _edges(runs: Units) -> bytes:
    """The first run and the last two."""
    return runs[:, [0, max(runs.shape[1] - 2, 0), -1]].T.astype("<i8").tobytes()
