"""A day of any determinant: packs it, lays new values over it, and compares the two.

A day's values are an array. For SCED runs it is a table whose first row is each run's second. For
all else it has each field's slots in turn, with GAP where there is no value.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from metering.packing.codec import GAP, Units, pack, unpack
from metering.packing.run_codec import FIELDS, SECOND, pack_runs, unpack_runs
from metering.rules.determinants import Determinant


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
    _, firsts = np.unique(both[SECOND], return_index=True)
    return both[:, firsts]


@dataclass(frozen=True)
class Aligned:
    """Stored values beside those that would replace them.

    There is a row for each field, and a column for each slot or for each given run.
    """

    seconds: Units
    stored: Units
    proposed: Units

    @property
    def changes(self) -> int:
        return int(np.count_nonzero(self.stored != self.proposed))


def align(given: Units, stored: Any, kind: Determinant) -> Aligned:
    """The stored values, and those that would take their place."""
    if kind.is_by_run:
        return _align_runs(given, stored, kind)
    shape = (len(kind.fields) or 1, -1)
    proposed = laid_over(stored, given, kind).reshape(shape)
    old = np.full_like(given, GAP) if stored is None else decode(stored, kind)
    seconds = np.arange(proposed.shape[1]) * kind.seconds
    return Aligned(seconds, old.reshape(shape), proposed)


def _align_runs(given: Units, stored: Any, kind: Determinant) -> Aligned:
    seconds = given[SECOND]
    proposed = given[FIELDS]
    old = np.full_like(proposed, GAP)
    if stored is not None:
        runs = decode(stored, kind)
        _, ours, theirs = np.intersect1d(seconds, runs[SECOND], return_indices=True)
        old[:, ours] = runs[FIELDS, theirs]
    return Aligned(seconds, old, proposed)
