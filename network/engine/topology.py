"""The grid with some branches open: what is still connected, and what one more loss would split."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import depth_first_order

from network.engine.grid import Flags, Floats, Grid, Places
from network.engine.solver import Solver


class Topology:
    """The grid with certain branches open.

    It is factored once, and serves every dispatch and every level of Load.
    """

    def __init__(self, grid: Grid, opened: frozenset[str]) -> None:
        self.grid = grid
        self.opened = opened
        closed = grid.closed.copy()
        for name in opened:
            closed[grid.branches_of.get(name, [])] = False
        self.live_bus = grid.largest_piece(closed)
        self.live_branch = closed & self.live_bus[grid.start]
        self.contingencies = np.unique(grid.contingency_of[self.live_branch])

        live = np.flatnonzero(self.live_branch)
        signs = np.repeat([1.0, -1.0], len(live))
        cells = (np.tile(live, 2), np.concatenate([grid.start[live], grid.end[live]]))
        incidence = coo_array((signs, cells), (len(closed), grid.bus_count)).tocsr()
        # Times the buses' angles, this gives each branch's MW before any phase shift.
        self.flow_matrix = (diags_array(grid.mw_per_radian) @ incidence).tocsr()
        self._shift_flows = -grid.mw_per_radian * grid.shift * self.live_branch
        self._shift_injections = incidence.T @ self._shift_flows

        # One live bus and all dead ones are held at an angle of zero.
        is_held = ~self.live_bus
        is_held[self.live_bus.argmax()] = True
        self._held = np.flatnonzero(is_held)
        free = diags_array((~is_held).astype(float))
        matrix = free @ incidence.T @ self.flow_matrix @ free + diags_array(is_held.astype(float))
        self._solver = Solver(matrix.tocsc())
        self._cut_by_transformer: dict[int, Places] = {}

    def angles(self, injections: Floats) -> Floats:
        """The buses' angles for one balanced set of injections, or one in each column.

        It overwrites them.
        """
        injections[self._held] = 0
        return self._solver.solve(injections)

    def flows(self, injections: Floats) -> Floats:
        angles = self.angles(injections - self._shift_injections)
        return self.flow_matrix @ angles + self._shift_flows

    @cached_property
    def bridges(self) -> "Bridges":
        return Bridges(self.grid, self.live_bus, self.live_branch)

    def cut_off_by(self, contingency: int) -> Places:
        """The live buses that the contingency would island."""
        if not self.grid.is_winding[contingency]:
            return self.bridges.buses_beyond(contingency)
        if contingency not in self._cut_by_transformer:
            closed = self.live_branch.copy()
            closed[self.grid.lost_in(contingency)] = False
            cut = self.live_bus & ~self.grid.largest_piece(closed)
            self._cut_by_transformer[contingency] = np.flatnonzero(cut)
        return self._cut_by_transformer[contingency]


class Bridges:
    """The branches whose loss splits the grid, found by one depth-first search.

    The search lists the buses beyond each bridge together, so they are one slice of its order.
    """

    def __init__(self, grid: Grid, live_bus: Flags, live_branch: Flags) -> None:
        self._grid = grid
        self._live = np.flatnonzero(live_branch)
        self._graph = grid.graph(live_branch)
        self._search(root=int(live_bus.argmax()))
        # What lies beyond a bridge must be the smaller side, so search again from the larger.
        real_before = np.append(0, np.cumsum(grid.is_real[self._order]))
        beyond = real_before[self._last] - real_before[self._first]
        is_larger = 2 * beyond > real_before[-1]
        if is_larger.any():
            self._search(root=int(self._order[self._first[is_larger].max()]))

    def _search(self, *, root: int) -> None:
        grid = self._grid
        order, parent = depth_first_order(self._graph, root, directed=False)
        count = len(order)
        turn = np.zeros(grid.bus_count, np.intp)
        turn[order] = np.arange(count)
        parent_turns = turn[parent[order[1:]]].tolist()
        sizes = [1] * count
        for child in range(count - 1, 0, -1):
            sizes[parent_turns[child - 1]] += sizes[child]

        # Each branch joins a bus to one of its ancestors. Count those that leave each subtree.
        ends = turn[grid.start[self._live]], turn[grid.end[self._live]]
        lower = np.maximum(*ends)
        upper = np.minimum(*ends)
        rising = np.bincount(lower, minlength=count) - np.bincount(upper, minlength=count)
        rising_before = np.append(0, np.cumsum(rising))
        after_subtree = lower + np.array(sizes)[lower]
        is_only_one = rising_before[after_subtree] - rising_before[lower] == 1

        self._order = order
        self.is_bridge = np.zeros(len(grid.start), bool)
        self.is_bridge[self._live] = is_only_one
        self._first = np.zeros(len(grid.start), np.intp)
        self._last = np.zeros(len(grid.start), np.intp)
        self._first[self.is_bridge] = lower[is_only_one]
        self._last[self.is_bridge] = after_subtree[is_only_one]
        by_turn = np.argsort(lower)
        self._branch_order = self._live[by_turn]
        self._branches_before = np.searchsorted(lower[by_turn], np.arange(count + 1))

    def buses_beyond(self, branch: int) -> Places:
        return self._order[self._first[branch] : self._last[branch]]

    def branches_beyond(self, branch: int) -> Places:
        """The branches that losing a bridge cuts off, with the bridge itself."""
        first = self._branches_before[self._first[branch]]
        return self._branch_order[first : self._branches_before[self._last[branch]]]
