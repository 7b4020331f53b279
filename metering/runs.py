"""Weighs SCED runs by the seconds that each spends in a Settlement Interval, for many series at
once.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from core import market_time
from metering.codec import HEADER, Units, run_units, runs_of, unpack_all
from metering.determinants import Determinant
from metering.snapshot import Reading, Snapshot

INTERVAL = 900
# A run on the day before or after is a neighbour only if it is this near to midnight.
NEIGHBOUR_SECONDS = 3600
# The day's first run falls seconds after midnight. With no day before, it is taken to begin then.
LATE_START_SECONDS = 300
# So many series are unpacked at a time, which keeps the work in the processor's cache.
SERIES_AT_ONCE = 32


class DayOfRuns:
    """The runs of several series end to end, each with its neighbours from the days beside it.

    A run lasts until the next. The last on record lasts to the end of its Settlement Interval.
    """

    def __init__(
        self, kind: Determinant, day: date, readings: Sequence[Reading], snapshot: Snapshot
    ) -> None:
        self.kind, self.count = kind, len(readings)
        self.intervals = market_time.interval_count(day)
        self.sources = [[each.id] for each in readings]
        self.table, self.lines = self._joined(readings, *self._neighbours(day, readings, snapshot))

        seconds = self.table[0]
        self.is_first = np.ones(len(seconds), bool)
        self.is_first[1:] = self.lines[1:] != self.lines[:-1]
        first, last = np.flatnonzero(self.is_first), np.flatnonzero(np.roll(self.is_first, -1))
        ends = np.roll(seconds, -1)
        ends[last] = (seconds[last] // INTERVAL + 1) * INTERVAL
        self.lengths = ends - seconds
        starts_late = first[(seconds[first] > 0) & (seconds[first] <= LATE_START_SECONDS)]
        self.started_late = self.lines[starts_late]
        self.starts = seconds.copy()
        self.starts[starts_late] = 0
        self._spans = ends - self.starts

        edges = np.arange(self.intervals + 1) * INTERVAL
        first, last = first[:, None], last[:, None]
        # A run is in force at an edge only if it has begun, so count those begun by each edge.
        next_edge = np.clip((self.starts + (INTERVAL - 1)) // INTERVAL, 0, len(edges))
        width = len(edges) + 1
        begun = np.bincount(self.lines * width + next_edge, minlength=self.count * width).cumsum()
        found = begun.reshape(self.count, width)[:, :-1] - 1
        # For each edge between intervals: the run in force there, and how far into that run it is.
        self._run = np.maximum(found, first)
        self._into = np.clip(edges - self.starts[self._run], 0, self._spans[self._run])
        self.is_covered = (self.starts[first] <= edges[:-1]) & (ends[last] >= edges[1:])

    def _joined(
        self, readings: Sequence[Reading], extra: Units, extra_lines: Units
    ) -> tuple[Units, Units]:
        """The day's own runs with the neighbours in place among them, and the line of each."""
        width = len(self.kind.fields) + 1
        sizes = np.array([HEADER.unpack_from(each.packed)[3] // width for each in readings], int)
        counts = sizes + np.bincount(extra_lines, minlength=self.count)
        offsets = np.cumsum(sizes) - sizes
        at = offsets[extra_lines] + np.where(extra[0] < 0, 0, sizes[extra_lines])
        table = np.empty((width, counts.sum()), np.int64)
        done = 0
        for n in range(0, self.count, SERIES_AT_ONCE):
            own = unpack_all([each.packed for each in readings[n : n + SERIES_AT_ONCE]])
            beside = slice(*np.searchsorted(extra_lines, [n, n + SERIES_AT_ONCE]))
            places = (at[beside] - offsets[n]).repeat(width) * width
            units = np.insert(own, places, run_units(extra[:, beside], self.kind))
            runs = runs_of(units, self.kind)
            table[:, done : done + runs.shape[1]] = runs
            done += runs.shape[1]
        return table, np.repeat(np.arange(self.count), counts)

    def _neighbours(
        self, day: date, readings: Sequence[Reading], snapshot: Snapshot
    ) -> tuple[Units, Units]:
        line_of, width = (
            {each.subject: n for n, each in enumerate(readings)},
            len(self.kind.fields) + 1,
        )
        before, after = market_time.add_days(day, -1), market_time.add_days(day, 1)
        tables, lines, length = (
            [np.empty((0, width), np.int64)],
            [np.empty(0, np.int64)],
            self.intervals * INTERVAL,
        )
        for other, shift in (
            (before, -market_time.interval_count(before) * INTERVAL),
            (after, length),
        ):
            found = [
                each
                for each in snapshot.read([self.kind.name], other, column="edges")
                if each.subject in line_of
            ]
            edges = (
                np.frombuffer(b"".join(each.packed for each in found), "<i8")
                .reshape(-1, 3, width)
                .copy()
            )
            edges[:, :, 0] += shift
            owners = np.array([line_of[each.subject] for each in found], np.int64)
            nearest = edges[:, 2 if shift < 0 else 0, 0]
            is_near = (nearest >= -NEIGHBOUR_SECONDS) & (nearest <= length + NEIGHBOUR_SECONDS)
            for position in (1, 2) if shift < 0 else (0,):
                wanted = is_near & (edges[:, 1, 0] < nearest) if position == 1 else is_near
                tables.append(edges[wanted, position])
                lines.append(owners[wanted])
            for each, line, is_used in zip(found, owners.tolist(), is_near.tolist(), strict=True):
                if is_used:
                    self.sources[line].append(each.id)
        table, owner = np.concatenate(tables), np.concatenate(lines)
        order = np.lexsort((table[:, 0], owner))
        return table[order].T, owner[order]

    def column(self, name: str) -> Units:
        return self.table[self.kind.fields.index(name) + 1]

    def previous(self, values: Units) -> Units:
        """The run before's value. The first on record stands in for its own."""
        return np.where(self.is_first, values, np.roll(values, 1))

    def integral(self, values: NDArray[np.integer] | NDArray[np.bool_]) -> Units:
        """Σ value × TLMP, by series and interval."""
        whole = values * self._spans
        # The running total may wrap around int64, and its differences are right all the same.
        reached = (np.cumsum(whole) - whole)[self._run] + values[self._run] * self._into
        return np.diff(reached, axis=1)

    def any_run(self, flags: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether any SCED interval that overlaps the Settlement Interval has the flag."""
        return self.integral(flags) > 0 if flags.any() else np.zeros(self.is_covered.shape, bool)

    def overlapping(self, line: int, index: int) -> list[tuple[int, int]]:
        """The positions of one interval's runs, each with its TLMP."""
        start, end = index * INTERVAL, (index + 1) * INTERVAL
        tlmp = np.minimum(self.starts + self._spans, end) - np.maximum(self.starts, start)
        return [
            (n, int(tlmp[n])) for n in np.flatnonzero((self.lines == line) & (tlmp > 0)).tolist()
        ]
