"""What a file gives for one series and day, beside what is stored."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from metering.models import Key
from metering.packing.codec import GAP, Units
from metering.rules.determinants import Determinant
from metering.services.versions import decode, laid_over


@dataclass(frozen=True)
class Aligned:
    """A row for each field and a column for each slot, or for each given run."""

    seconds: Units
    stored: Units
    proposed: Units

    @property
    def changes(self) -> int:
        return int(np.count_nonzero(self.stored != self.proposed))


@dataclass(frozen=True)
class Offer:
    """`stored` is the packed day that is in force, if there is one."""

    key: Key
    name: str
    kind: Determinant
    values: Units
    stored: Any
    subject: str = ""
    is_reported: bool = False
    configurations: bytes | None = None

    def aligned(self) -> Aligned:
        return align(self.values, self.stored, self.kind)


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
    seconds = given[0]
    proposed = given[1:]
    old = np.full_like(proposed, GAP)
    if stored is not None:
        runs = decode(stored, kind)
        _, ours, theirs = np.intersect1d(seconds, runs[0], return_indices=True)
        old[:, ours] = runs[1:, theirs]
    return Aligned(seconds, old, proposed)
