"""Packs a day's scaled integers into bytes, and back. The same values always give the same bytes.

After a 16-byte header (form, stride, offset, length, scale) come little-endian values:

- WIDE: int64s, with the lowest int64 for a gap.
- NARROW: int32s to be multiplied by the scale, with the lowest int32 for a gap.
- STEPS: the int64 value of each step, then the int32 position at which each ends.

With a stride, the values stand at offset, offset + stride and so on, and all between are gaps.
"""

import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metering.determinants import Determinant

GAP = int(np.iinfo(np.int64).min)
NARROW_GAP = int(np.iinfo(np.int32).min)
HEADER = struct.Struct("<BBBxIq")
WIDE, NARROW, STEPS = range(3)
Units = NDArray[np.int64]
# In a table of SCED runs the seconds and statuses are scaled too, so that one scale serves it all.
RUN_SCALE = 10**6


def pack(values: Units, *, stride: int = 1, offset: int = 0, length: int | None = None) -> bytes:
    def header(form: int, scale: int = 1) -> bytes:
        return HEADER.pack(form, stride, offset, len(values) if length is None else length, scale)

    changes = np.flatnonzero(values[1:] != values[:-1])
    if (len(changes) + 1) * 8 < len(values):
        ends = np.append(changes, len(values) - 1)
        return (
            header(STEPS)
            + values[ends].astype("<i8").tobytes()
            + (ends + 1).astype("<i4").tobytes()
        )
    is_gap = values == GAP
    known = np.where(is_gap, 0, values)
    largest = int(np.abs(known).max(initial=0))
    for scale in (1, 100, 1000, 10_000, 10**6):
        if largest // scale < 2**31:
            narrow = known // scale
            if scale > 1 and (narrow * scale != known).any():
                break
            return (
                header(NARROW, scale) + np.where(is_gap, NARROW_GAP, narrow).astype("<i4").tobytes()
            )
    return header(WIDE) + values.astype("<i8").tobytes()


def pack_each(matrix: Units) -> list[bytes]:
    """Rows that have no gaps, packed with less care for size and so much faster."""
    width = matrix.shape[1]
    zeros, is_narrow = pack(np.zeros(width, np.int64)), np.abs(matrix).max(initial=0) < 2**31
    header = HEADER.pack(NARROW if is_narrow else WIDE, 1, 0, width, 1)
    rows = matrix.astype("<i4" if is_narrow else "<i8")
    return [
        header + row.tobytes() if is_used else zeros
        for row, is_used in zip(rows, np.count_nonzero(matrix, axis=1).tolist(), strict=True)
    ]


def unpack_strided(packed: Any) -> tuple[Units, int, int]:
    """The values as they are stored, with their stride and offset."""
    form, stride, offset, _, scale = HEADER.unpack_from(packed)
    if form == WIDE:
        return np.frombuffer(packed, "<i8", offset=HEADER.size), stride, offset
    if form == STEPS:
        count = (len(packed) - HEADER.size) // 12
        steps = np.frombuffer(packed, "<i8", count, HEADER.size)
        ends = np.frombuffer(packed, "<i4", count, HEADER.size + 8 * count)
        lengths = ends.copy()
        lengths[1:] -= ends[:-1]
        return steps.repeat(lengths), stride, offset
    narrow = np.frombuffer(packed, "<i4", offset=HEADER.size)
    values = narrow.astype(np.int64)
    if scale > 1:
        values *= scale
    if narrow.min(initial=0) == NARROW_GAP:
        values[narrow == NARROW_GAP] = GAP
    return values, stride, offset


def unpack(packed: Any) -> Units:
    values, stride, offset = unpack_strided(packed)
    if stride == 1:
        return values
    spread = np.full(HEADER.unpack_from(packed)[3], GAP)
    spread[offset::stride] = values
    return spread


def unpack_all(days: list[Any]) -> Units:
    """Many days, end to end. When all are narrow they are widened in one pass."""
    heads = [HEADER.unpack_from(packed) for packed in days]
    if not days or any(head[:2] != (NARROW, 1) for head in heads):
        return np.concatenate([np.empty(0, np.int64), *map(unpack, days)])
    narrow = np.frombuffer(b"".join(memoryview(packed)[HEADER.size :] for packed in days), "<i4")
    values = narrow.astype(np.int64)
    scales = {head[4] for head in heads}
    values *= (
        scales.pop()
        if len(scales) == 1
        else np.repeat([h[4] for h in heads], [h[3] for h in heads])
    )
    if narrow.min(initial=0) == NARROW_GAP:
        values[narrow == NARROW_GAP] = GAP
    return values


def runs_of(units: Units, kind: Determinant) -> Units:
    """A table of runs as columns: the second of the day, and then each field."""
    table = units.reshape(-1, len(kind.fields) + 1).T.copy()
    for column in _scaled_columns(kind):
        table[column] //= RUN_SCALE
    return table


def run_units(table: Units, kind: Determinant) -> Units:
    table = table.copy()
    for column in _scaled_columns(kind):
        table[column] *= RUN_SCALE
    return table.T.ravel()


def _scaled_columns(kind: Determinant) -> list[int]:
    return [0, kind.fields.index("status") + 1] if "status" in kind.fields else [0]
