"""Weighs SCED runs by the seconds that each spends in a Settlement Interval."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core import market_time
from metering.packing.codec import Units
from metering.packing.run_codec import FIRST_RUN, LAST_TWO_RUNS, SECOND, Stack, row_of, stacks
from metering.rules.determinants import Determinant
from metering.selectors.snapshot import Reading, Snapshot

INTERVAL = 900
# A run on the day before or after is a neighbor only if it is this near to midnight.
NEIGHBOUR_SECONDS = 3600
# The day's first run falls seconds after midnight. With no day before, it is taken to begin then.
LATE_START_SECONDS = 300
# So many series are worked at a time, which keeps the work in the processor's cache.
SERIES_AT_ONCE = 256
# Stands for the second of a missing neighbor.
ABSENT = 2**30
# A series' neighbors, in time order: the day before's last two runs, and the day after's first.
NEIGHBORS = 3
NEXT_TO_LAST = 0
LAST = 1
BEFORE = slice(0, 2)
AFTER = slice(2, 3)
Mask = NDArray[np.bool_]


class Timing:
    """How a sequence of runs falls into the day's Settlement Intervals.

    A run lasts until the next. The last on record lasts to the end of its Settlement Interval.
    """

    def __init__(self, seconds: Units, intervals: int) -> None:
        self.seconds = seconds
        ends = np.append(seconds[1:], (seconds[-1] // INTERVAL + 1) * INTERVAL)
        self.lengths = ends - seconds
        self.started_late = bool(0 < seconds[0] <= LATE_START_SECONDS)
        starts = np.append(0, seconds[1:]) if self.started_late else seconds
        opens = np.arange(intervals)[:, None] * INTERVAL
        closes = opens + INTERVAL
        self.is_covered = ((starts[0] <= opens) & (ends[-1] >= closes))[:, 0]
        first = np.searchsorted(ends, opens, "right")
        stop = np.searchsorted(starts, closes)
        # For each interval, the runs that overlap it and their TLMPs, padded out with TLMPs of 0.
        places = first + np.arange(max(1, (stop - first).max()))
        self.runs = np.clip(places, 0, np.maximum(stop - 1, 0))
        overlap = np.minimum(ends[self.runs], closes) - np.maximum(starts[self.runs], opens)
        self.tlmp = np.where(places < stop, overlap, 0)

    def integral(self, values: Units) -> Units:
        """Σ value × TLMP for each interval, from a row for each run."""
        total: Units = np.einsum("irs,ir->is", values[self.runs], self.tlmp)
        return total

    def any_run(self, flags: Mask) -> Mask:
        """Whether any SCED interval that overlaps the Settlement Interval has the flag."""
        found: Mask = flags[self.runs].any(axis=1) & (self.tlmp[:, :1] > 0)
        return found

    def overlapping(self, index: int) -> list[tuple[int, int]]:
        """One interval's runs, each with its TLMP."""
        pairs = zip(self.runs[index].tolist(), self.tlmp[index].tolist(), strict=True)
        return [(run, tlmp) for run, tlmp in pairs if tlmp]


class Cohort:
    """Series whose runs fall at the same seconds.

    One SCED run covers every Resource, so most do.
    """

    def __init__(
        self, kind: Determinant, lines: Units, timing: Timing, own: Stack, beside: Units
    ) -> None:
        self.kind = kind
        self.lines = lines
        self.timing = timing
        self._own = own
        # Every series of a cohort lacks the same neighbors, so the first stands for all.
        is_stored = beside[0, :, SECOND] != ABSENT
        self._before = beside[:, BEFORE][:, is_stored[BEFORE]]
        self._after = beside[:, AFTER][:, is_stored[AFTER]]

    def column(self, name: str) -> Units:
        """One field, with a row for each run or neighbor and a column for each series."""
        row = row_of(name, self.kind)
        before = self._before[:, :, row].T
        after = self._after[:, :, row].T
        own_end = len(before) + self._own.run_count
        values = np.empty((own_end + len(after), len(self.lines)), np.int64)
        values[: len(before)] = before
        values[len(before) : own_end] = self._own.field(name).T
        values[own_end:] = after
        return values


def previous(values: Units) -> Units:
    """The run before's value. The first on record stands in for its own."""
    return np.concatenate([values[:1], values[:-1]])


class DayOfRuns:
    """The runs of several series, each with its neighbors from the days beside it."""

    def __init__(
        self, kind: Determinant, day: date, readings: Sequence[Reading], snapshot: Snapshot
    ) -> None:
        self.kind = kind
        self.day = day
        self.readings = readings
        self.intervals = market_time.interval_count(day)
        # Each series' neighbors, and the ids of the stored days that they come from.
        self._beside = np.full((len(readings), NEIGHBORS, len(kind.fields) + 1), ABSENT)
        self._beside_ids = np.zeros((len(readings), NEIGHBORS), np.int64)
        self._read_neighbors(snapshot)
        self.cohorts = list(self._cohorts())

    def _read_neighbors(self, snapshot: Snapshot) -> None:
        line_of = {each.subject: n for n, each in enumerate(self.readings)}
        before = market_time.add_days(self.day, -1)
        after = market_time.add_days(self.day, 1)
        length = self.intervals * INTERVAL
        for other, shift, theirs, ours in (
            (before, -market_time.interval_count(before) * INTERVAL, LAST_TWO_RUNS, BEFORE),
            (after, length, FIRST_RUN, AFTER),
        ):
            subjects, ids, edges = snapshot.edges(self.kind, other)
            lines = np.array([line_of.get(subject, -1) for subject in subjects], np.int64)
            runs = edges[:, theirs].copy()
            runs[:, :, SECOND] += shift
            nearest = runs[:, -1, SECOND]
            is_near = (nearest >= -NEIGHBOUR_SECONDS) & (nearest <= length + NEIGHBOUR_SECONDS)
            used = is_near & (lines >= 0)
            self._beside[lines[used], ours] = runs[used]
            self._beside_ids[lines[used], ours] = ids[used, None]
        # A day of one run gives it as both of its last two.
        seconds = self._beside[:, :, SECOND]
        is_repeated = seconds[:, NEXT_TO_LAST] == seconds[:, LAST]
        self._beside[is_repeated, NEXT_TO_LAST, SECOND] = ABSENT

    def _cohorts(self) -> Iterator[Cohort]:
        timings: dict[bytes, Timing] = {}
        packed = [each.packed for each in self.readings]
        for lines, own in stacks(packed, self.kind, SERIES_AT_ONCE):
            beside = self._beside[lines]
            seconds = np.hstack([beside[:, BEFORE, SECOND], own.seconds, beside[:, AFTER, SECOND]])
            for rows in _equal_rows(seconds):
                shared = seconds[rows][0]
                if (key := shared.tobytes()) not in timings:
                    timings[key] = Timing(shared[shared != ABSENT], self.intervals)
                yield Cohort(self.kind, lines[rows], timings[key], own[rows], beside[rows])

    def by_interval(self, measure: Callable[[Cohort], Sequence[NDArray[Any]]]) -> list[Any]:
        """Each of the measures, with a row for each series and a column for each interval."""
        found: list[NDArray[Any]] = []
        for cohort in self.cohorts:
            parts = measure(cohort)
            if not found:
                shape = (len(self.readings), self.intervals)
                found = [np.empty(shape, part.dtype) for part in parts]
            for whole, part in zip(found, parts, strict=True):
                whole[cohort.lines] = part.T
        return found

    def cohort_of(self, line: int) -> tuple[Cohort, int]:
        """The cohort that has the line, and the line's column in it."""
        cohort = next(each for each in self.cohorts if line in each.lines)
        return cohort, cohort.lines.tolist().index(line)

    def sources(self, line: int) -> list[int]:
        """The ids of the stored days that the line's runs come from."""
        neighbors = self._beside_ids[line, LAST:].tolist()
        return [self.readings[line].id, *(pk for pk in neighbors if pk)]


def _equal_rows(rows: Units) -> list[slice] | list[list[int]]:
    """The places of the rows that are equal, for each distinct row."""
    if (rows == rows[0]).all():
        return [slice(None)]
    places = defaultdict(list)
    for n, row in enumerate(rows):
        places[row.tobytes()].append(n)
    return list(places.values())
