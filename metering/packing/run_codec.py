"""Packs one series' SCED runs of a day into bytes, and back.

After a 16-byte header (form, which fields vary, bytes a value, runs, scale) come little-endian
integers: each field's first value, each run's second with its status in the low byte, and then
every value of each field that varies. Fields are to be multiplied by the scale.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metering.packing.codec import HEADER, RUNS, Units, alike, narrowed, widened
from metering.rules.determinants import Determinant

STATUS_BITS = 8


def _figures(kind: Determinant) -> Sequence[str]:
    """A status, where there is one, is the last field."""
    return kind.fields[:-1] if "status" in kind.fields else kind.fields


def pack_runs(table: Units, kind: Determinant) -> bytes:
    """The table's rows are the second of the day, and then each field."""
    figures = table[1 : len(_figures(kind)) + 1]
    varies = (figures != figures[:, :1]).any(axis=1)
    kept = np.concatenate([figures[:, 0], figures[varies].ravel()])
    values, scale = narrowed(kept) or (kept.astype("<i8"), 1)
    clock = table[0] << STATUS_BITS | (table[-1] if "status" in kind.fields else 0)
    mask = sum(1 << n for n, each in enumerate(varies.tolist()) if each)
    parts = (values[: len(figures)], clock.astype(values.dtype), values[len(figures) :])
    header = HEADER.pack(RUNS, mask, values.itemsize, len(clock), scale)
    return header + np.concatenate(parts).tobytes()


@dataclass(frozen=True)
class Stack:
    """The stored runs of several series, a row for each. A field that is steady has one column."""

    clock: NDArray[Any]
    figures: dict[str, NDArray[Any]]
    scales: Units

    @classmethod
    def of(cls, days: Sequence[Any], kind: Determinant) -> "Stack":
        _, mask, size, runs, _ = HEADER.unpack_from(days[0])
        stored = np.frombuffer(b"".join(days), np.uint8).reshape(len(days), -1)
        values = stored[:, HEADER.size :].view(f"<i{size}")
        names = _figures(kind)
        clock, *varying = values[:, len(names) :].reshape(len(days), -1, runs).swapaxes(0, 1)
        figures = {
            name: varying.pop(0) if mask >> n & 1 else values[:, n : n + 1]
            for n, name in enumerate(names)
        }
        return cls(clock, figures, stored[:, HEADER.size - 8 : HEADER.size].view("<i8"))

    def __getitem__(self, rows: slice | list[int]) -> "Stack":
        figures = {name: values[rows] for name, values in self.figures.items()}
        return Stack(self.clock[rows], figures, self.scales[rows])

    @property
    def seconds(self) -> NDArray[Any]:
        return self.clock >> STATUS_BITS

    def field(self, name: str) -> NDArray[Any]:
        if name == "status":
            return self.clock & (1 << STATUS_BITS) - 1
        return widened(self.figures[name], self.scales)


def stacks(days: Sequence[Any], kind: Determinant, most: int) -> Iterator[tuple[Units, Stack]]:
    """With the place of each row among the days."""
    for places in alike(days):
        for start in range(0, len(places), most):
            some = places[start : start + most]
            yield np.array(some), Stack.of([days[n] for n in some], kind)


def unpack_runs(packed: Any, kind: Determinant) -> Units:
    stack = Stack.of([packed], kind)
    rows = np.broadcast_arrays(stack.seconds, *map(stack.field, kind.fields))
    return np.concatenate(rows, dtype=np.int64)
