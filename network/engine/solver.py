"""Solves one sparse system for many right-hand sides.

SuperLU factors it. Its own solve takes the sides one at a time, so a wide block is solved here
instead: rows that do not depend on each other form a level, and one sparse product serves a whole
level and every side. The last levels are thin and many, so they become one small dense inverse.
"""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, tril, triu
from scipy.sparse.linalg import splu

from network.engine.grid import Floats, Places
from network.engine.terms import Unsolvable

# With fewer sides, SuperLU is quicker.
WIDE = 16
# The dense part has about this many rows for each square root of all the rows.
DENSE_ROWS = 3


class Solver:
    def __init__(self, matrix: csc_array) -> None:
        try:
            self._factors = splu(
                matrix,
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.01,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            raise Unsolvable(
                "The power flow has no solution, because positive and negative reactances cancel."
            ) from None

    def solve(self, sides: Floats) -> Floats:
        if sides.ndim == 1 or sides.shape[1] < WIDE:
            return self._factors.solve(sides)
        return self._by_levels.solve(sides)

    @cached_property
    def _by_levels(self) -> "_LevelSolver":
        return _LevelSolver(self._factors)


class _LevelSolver:
    def __init__(self, factors: Any) -> None:
        count = factors.shape[0]
        diagonal = factors.U.diagonal()
        lower = csr_array(tril(factors.L, -1))
        upper = csr_array(diags_array(1 / diagonal) @ triu(factors.U, 1))
        levels = _levels(abs(lower) + abs(upper).T)
        order = np.argsort(levels, kind="stable")
        lower = lower[order][:, order]
        upper = upper[order][:, order]
        diagonal = diagonal[order]
        self._rows_in = np.argsort(factors.perm_r)[order]
        self._rows_out = np.argsort(order)[factors.perm_c]

        starts = np.append(0, np.cumsum(np.bincount(levels)))
        starts = starts[: np.searchsorted(starts, count - DENSE_ROWS * count**0.5) + 1].tolist()
        dense = slice(starts[-1], count)
        spans = [slice(first, last) for first, last in pairwise(starts)]
        self._forward = [(span, lower[span]) for span in spans[1:]]
        self._backward = [(span, upper[span]) for span in reversed(spans)]
        self._pivots = 1 / diagonal[: dense.start, None]
        self._dense = dense
        self._into_dense = lower[dense, : dense.start]
        identity = np.eye(count - dense.start)
        dense_upper = diagonal[dense, None] * (identity + upper[dense, dense].toarray())
        self._inverse = np.linalg.inv((identity + lower[dense, dense].toarray()) @ dense_upper)

    def solve(self, sides: Floats) -> Floats:
        values = sides[self._rows_in]
        sparse = slice(self._dense.start)
        for span, rows in self._forward:
            values[span] -= rows @ values
        remainder = values[self._dense] - self._into_dense @ values[sparse]
        values[self._dense] = self._inverse @ remainder
        values[sparse] *= self._pivots
        for span, rows in self._backward:
            values[span] -= rows @ values
        return values[self._rows_out]


def _levels(depends_on: csr_array) -> Places:
    """Each row's level is one more than the highest of the earlier rows that it depends on."""
    depends_on = csr_array(depends_on)
    earlier = depends_on.indices.tolist()
    levels: list[int] = []
    for first, last in pairwise(depends_on.indptr.tolist()):
        levels.append(max((levels[row] + 1 for row in earlier[first:last]), default=0))
    return np.array(levels)
