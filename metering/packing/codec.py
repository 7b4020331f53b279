"""Packs a day's scaled integers into bytes, and back. The same values always give the same bytes.

After a 16-byte header (form, stride, offset, length, scale) come little-endian values:

- WIDE: int64s, with the lowest int64 for a gap.
- NARROW: int32s to be multiplied by the scale, with the lowest int32 for a gap.
- STEPS: the int64 value of each step, then the int32 position at which each ends.
- RUNS: see `metering.packing.run_codec`.

With a stride, the values stand at offset, offset + stride and so on, and all between are gaps.
"""

import struct
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

GAP = int(np.iinfo(np.int64).min)
NARROW_GAP = int(np.iinfo(np.int32).min)
HEADER = struct.Struct("<BBBxIq")
WIDE, NARROW, STEPS, RUNS = range(4)
Units = NDArray[np.int64]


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
    if narrow := narrowed(values):
        return header(NARROW, narrow[1]) + narrow[0].tobytes()
    return header(WIDE) + values.astype("<i8").tobytes()


def narrowed(values: Units) -> tuple[NDArray[np.int32], int] | None:
    """As int32s with the least scale that makes them fit, if one does."""
    is_gap = values == GAP
    known = np.where(is_gap, 0, values)
    largest = int(np.abs(known).max(initial=0))
    for scale in (1, 100, 1000, 10_000, 10**6):
        if largest // scale < 2**31:
            narrow = known // scale
            if scale > 1 and (narrow * scale != known).any():
                break
            return np.where(is_gap, NARROW_GAP, narrow).astype("<i4"), scale
    return None


def widened(values: NDArray[Any], scales: Units | int) -> Units:
    units: Units = values.astype(np.int64)
    if np.any(scales != 1):
        units *= scales
    if values.itemsize == 4 and values.min(initial=0) == NARROW_GAP:
        units[values == NARROW_GAP] = GAP
    return units


def pack_each(matrix: Units) -> list[bytes]:
    """Rows that have no gaps, packed with less care for size and so much faster."""
    width = matrix.shape[1]
    zeros = pack(np.zeros(width, np.int64))
    is_narrow = np.abs(matrix).max(initial=0) < 2**31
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
    return widened(np.frombuffer(packed, "<i4", offset=HEADER.size), scale), stride, offset


def unpack(packed: Any) -> Units:
    values, stride, offset = unpack_strided(packed)
    if stride == 1:
        return values
    spread = np.full(HEADER.unpack_from(packed)[3], GAP)
    spread[offset::stride] = values
    return spread


def alike(days: Sequence[Any]) -> list[list[int]]:
    """The places of the days that have one header but for its scale, for each such header."""
    places = defaultdict(list)
    for n, packed in enumerate(days):
        places[bytes(packed[:8])].append(n)
    return list(places.values())


def unpack_rows(days: Sequence[Any], width: int) -> Units:
    """A row for each day. Those that are narrow are widened in one pass."""
    rows = np.empty((len(days), width), np.int64)
    for places in alike(days):
        some = [days[n] for n in places]
        if HEADER.unpack_from(some[0])[:2] == (NARROW, 1):
            stored = np.frombuffer(b"".join(some), "<i4").reshape(len(some), -1)
            rows[places] = widened(stored[:, 4:], stored[:, 2:4].view("<i8"))
        else:
            distinct = {each: unpack(each) for each in set(some)}
            rows[places] = [distinct[each] for each in some]
    return rows
