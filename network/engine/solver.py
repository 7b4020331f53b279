"""Solves one sparse system for many right-hand sides."""

from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from network.engine.grid import Floats
from network.engine.terms import Unsolvable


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
        return self._factors.solve(sides)
