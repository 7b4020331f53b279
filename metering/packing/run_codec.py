"""Packs one series' SCED runs of a day into bytes, and back.

After a 16-byte `RunHeader` come little-endian integers: each figure's first value, each run's
clock, and then every value of each figure that varies. Figures are to be multiplied by the scale.
A figure is any field but the status. A clock is the run's second, with its status in the low byte.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metering.packing.codec import HEADER, RUNS, Units, alike, narrowed, values_and_scales, widened
from metering.rules.determinants import Determinant

STATUS_BITS = 8
STATUS_MASK = (1 << STATUS_BITS) - 1

# The rows of a table of runs: the second of the day, and then each field of the determinant.
SECOND = 0
FIELDS = slice(1, None)

# The runs in a day's edges, which the days beside it read.
EDGE_RUNS = 3
FIRST_RUN = slice(0, 1)
LAST_TWO_RUNS = slice(1, 3)


class RunHeader(NamedTuple):
    """The fields of HEADER, for the form RUNS."""

    form: int
    # Bit n is set if the nth figure varies during the day.
    varying_bits: int
    item_size: int
    runs: int
    scale: int

    def varies(self, figure: int) -> bool:
        return bool(self.varying_bits & (1 << figure))


def row_of(name: str, kind: Determinant) -> int:
    """A field's row in a table of runs."""
    return 1 + kind.fields.index(name)


def _figures(kind: Determinant) -> Sequence[str]:
    """The fields other than the status, which is always the last."""
    return kind.fields[:-1] if "status" in kind.fields else kind.fields


def pack_runs(table: Units, kind: Determinant) -> bytes:
    """A table of runs as bytes. Its rows are the second of the day, and then each field."""
    figures = table[FIELDS][: len(_figures(kind))]
    varies = (figures != figures[:, :1]).any(axis=1)
    kept = np.concatenate([figures[:, 0], figures[varies].ravel()])
    values, scale = narrowed(kept) or (kept.astype("<i8"), 1)
    status = table[row_of("status", kind)] if "status" in kind.fields else 0
    clock = (table[SECOND] << STATUS_BITS) | status
    varying_bits = sum(1 << n for n, each in enumerate(varies.tolist()) if each)
    header = HEADER.pack(RUNS, varying_bits, values.itemsize, len(clock), scale)
    parts = (values[: len(figures)], clock.astype(values.dtype), values[len(figures) :])
    return header + np.concatenate(parts).tobytes()


@dataclass(frozen=True)
class Stack:
    """The stored runs of several series, a row for each. A field that is steady has one column."""

    clock: NDArray[Any]
    figures: dict[str, NDArray[Any]]
    scales: Units

    @classmethod
    def of(cls, days: Sequence[Any], kind: Determinant) -> "Stack":
        """The stack of packed days that are `alike`."""
        header = RunHeader(*HEADER.unpack_from(days[0]))
        values, scales = values_and_scales(days, item_size=header.item_size)
        names = _figures(kind)
        by_run = values[:, len(names) :].reshape(len(days), -1, header.runs)
        clock, *varying = by_run.swapaxes(0, 1)
        figures = {
            name: varying.pop(0) if header.varies(n) else values[:, n : n + 1]
            for n, name in enumerate(names)
        }
        return cls(clock, figures, scales)

    def __getitem__(self, rows: slice | list[int]) -> "Stack":
        figures = {name: values[rows] for name, values in self.figures.items()}
        return Stack(self.clock[rows], figures, self.scales[rows])

    @property
    def run_count(self) -> int:
        return int(self.clock.shape[1])

    @property
    def seconds(self) -> NDArray[Any]:
        return self.clock >> STATUS_BITS

    def field(self, name: str) -> NDArray[Any]:
        if name == "status":
            return self.clock & STATUS_MASK
        return widened(self.figures[name], self.scales)


def stacks(days: Sequence[Any], kind: Determinant, most: int) -> Iterator[tuple[Units, Stack]]:
    """Stacks of up to `most` days each, with the place of each row among the days."""
    for places in alike(days):
        for start in range(0, len(places), most):
            some = places[start : start + most]
            yield np.array(some), Stack.of([days[n] for n in some], kind)


def unpack_runs(packed: Any, kind: Determinant) -> Units:
    """The table that `pack_runs` was given."""
    stack = Stack.of([packed], kind)
    rows = np.broadcast_arrays(stack.seconds, *map(stack.field, kind.fields))
    return np.concatenate(rows, dtype=np.int64)


def pack_edges(table: Units) -> bytes:
    """The first run and the last two. A day of one run gives it three times."""
    next_to_last = max(table.shape[1] - 2, 0)
    return table[:, [0, next_to_last, -1]].T.astype("<i8").tobytes()


def unpack_edges(joined: bytes, kind: Determinant) -> Units:
    """Several days' edges, indexed by day, by run, and by the row of a table of runs."""
    return np.frombuffer(joined, "<i8").reshape(-1, EDGE_RUNS, len(kind.fields) + 1)
