"""A case as arrays. Buses and branches are known by their places in the case."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from network.engine.case import Case
from network.engine.terms import OVERLOAD_MARGIN_MW, NotInModel

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Places = NDArray[np.intp]


class Grid:
    """A contingency is known by the place of its equipment's first branch."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.place = {bus.number: place for place, bus in enumerate(case.buses)}
        self.bus_count = len(case.buses)
        self.numbers = np.array([bus.number for bus in case.buses])
        self.is_real = self.numbers > 0
        self.bus_in_service = np.array([bus.in_service for bus in case.buses])

        branches = case.branches
        self.start = self.places(branch.from_bus for branch in branches)
        self.end = self.places(branch.to_bus for branch in branches)
        self.mw_per_radian = case.base_mva / np.array([branch.reactance for branch in branches])
        self.shift = np.radians([branch.shift_degrees for branch in branches])
        self.rate_a = np.array([branch.rate_a for branch in branches], float)
        self.rate_b = np.array([branch.rate_b or branch.rate_a for branch in branches], float)
        self.limit_a = _limit(self.rate_a)
        self.limit_b = _limit(self.rate_b)
        self.closed = np.array([branch.in_service for branch in branches], bool)
        self.closed &= self.bus_in_service[self.start] & self.bus_in_service[self.end]

        self.branches_of: dict[str, list[int]] = {}
        for place, branch in enumerate(branches):
            self.branches_of.setdefault(branch.equipment, []).append(place)
        self.is_winding = ~self.is_real[self.end]
        self.contingency_of = np.array([self.branches_of[each.equipment][0] for each in branches])
        self.live_in_case = self.largest_piece(self.closed)

    def places(self, numbers: Iterable[int]) -> Places:
        return np.array([self.place[number] for number in numbers], np.intp)

    def by_bus(self, places: Places, mw: ArrayLike) -> Floats:
        """The sum at each bus."""
        return np.bincount(places, mw, self.bus_count).astype(float, copy=False)

    def element_name(self, name: str) -> str:
        """The case's own spelling of the name."""
        if name in self.branches_of:
            return name
        element = self.case.find_element(name)
        if element is None:
            raise NotInModel(f"The model has no line, transformer or switch {name}.")
        return element.name

    def name_of(self, contingency: int) -> str:
        return self.case.branches[contingency].equipment

    def lost_in(self, contingency: int) -> list[int]:
        return self.branches_of[self.name_of(contingency)]

    def graph(self, closed: Flags) -> csr_array:
        ends = (self.start[closed], self.end[closed])
        return coo_array((np.ones(closed.sum()), ends), (self.bus_count,) * 2).tocsr()

    def largest_piece(self, closed: Flags) -> Flags:
        """The piece with the most buses. Of two that are equal, it has the earlier bus."""
        _, pieces = connected_components(self.graph(closed), directed=False)
        sizes = np.bincount(pieces, self.is_real & self.bus_in_service)
        return pieces == sizes.argmax()


def _limit(rating: Floats) -> Floats:
    return np.where(rating > 0, rating + OVERLOAD_MARGIN_MW, np.inf)
