"""One state of the grid: its flows, and its flows after each contingency."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from network.engine.dispatch import Dispatcher
from network.engine.grid import Flags, Floats, Places
from network.engine.topology import Topology

# Contingencies are solved this many at a time, which bounds the memory.
BLOCK = 128


class Overloads(NamedTuple):
    """The result of a full N-1: the contingencies that overload anything, and what they do."""

    contingencies: Places
    is_overloaded: Flags
    pair_count: int


def blocks(contingencies: Places) -> Iterator[Places]:
    for first in range(0, len(contingencies), BLOCK):
        yield contingencies[first : first + BLOCK]


class Study:
    """The grid with certain equipment out, at one level of Load."""

    def __init__(self, topology: Topology, dispatcher: Dispatcher) -> None:
        self.grid = topology.grid
        self.topology = topology
        self.dispatcher = dispatcher
        self.balance = dispatcher.balance(topology.live_bus)
        self.flows = topology.flows(self.balance.injections)
        # By contingency, for those that have been solved and leave the units short.
        self.short_after: dict[int, float] = {}
        # These move Load or open several branches, so each is solved by itself.
        self._is_compound = self.grid.is_winding.copy()
        for plan in dispatcher.rollovers:
            self._is_compound[self.grid.branches_of.get(plan.primary, [])] = True
        self._is_live = np.zeros(len(self.flows), bool)
        self._is_live[topology.contingencies] = True

    @cached_property
    def overloads(self) -> Overloads:
        """The full N-1."""
        limit = self.grid.limit_b
        headroom_up = limit - self.flows
        headroom_down = -limit - self.flows
        is_overloaded = np.zeros(len(limit), bool)
        overloading = [np.zeros(0, np.intp)]
        pair_count = 0
        for block in blocks(self.topology.contingencies):
            changes = self._changes(block)
            # Few branches are over at all, so find those first.
            branches = np.flatnonzero(
                (changes.max(axis=1) > headroom_up) | (changes.min(axis=1) < headroom_down)
            )
            is_over = abs(changes[branches] + self.flows[branches, None]) > limit[branches, None]
            is_overloaded[branches] = True
            overloading.append(block[is_over.any(axis=0)])
            pair_count += int(np.count_nonzero(is_over))
        return Overloads(np.concatenate(overloading), is_overloaded, pair_count)

    def flows_after(self, contingencies: Places) -> Floats:
        """A row for each branch, and a column for each contingency."""
        return self._changes(contingencies) + self.flows[:, None]

    def _changes(self, contingencies: Places) -> Floats:
        """Losing a branch is like keeping it, and injecting at its ends what it would carry."""
        grid = self.grid
        topology = self.topology
        is_live = self._is_live[contingencies]
        is_compound = is_live & self._is_compound[contingencies]
        is_split = is_live & ~is_compound & topology.bridges.is_bridge[contingencies]
        meshed = np.flatnonzero(is_live & ~is_compound & ~is_split)
        lost = contingencies[meshed]

        injections = np.zeros((grid.bus_count, len(contingencies)))
        injections[grid.start[lost], meshed] = 1
        injections[grid.end[lost], meshed] = -1
        dead: dict[int, Places] = {}
        for column in np.flatnonzero(is_split).tolist():
            bridge = int(contingencies[column])
            injections[:, column] = self._redispatch(bridge, self.live_after(bridge))
            dead[column] = topology.bridges.branches_beyond(bridge)
        for column in np.flatnonzero(is_compound).tolist():
            injections[:, column], dead[column] = self._compound(int(contingencies[column]))

        angles = topology.angles(injections)
        across = angles[grid.start[lost], meshed] - angles[grid.end[lost], meshed]
        scale = np.ones(len(contingencies))
        scale[meshed] = self.flows[lost] / _nonzero(1 - grid.mw_per_radian[lost] * across)
        angles *= scale
        changes = topology.flow_matrix @ angles
        changes[lost, meshed] = -self.flows[lost]
        for column, branches in dead.items():
            changes[branches, column] = -self.flows[branches]
        return changes

    def live_after(self, contingency: int) -> Flags:
        live = self.topology.live_bus.copy()
        live[self.topology.cut_off_by(contingency)] = False
        return live

    def _redispatch(self, contingency: int, live: Flags) -> Floats:
        """The change in injections. An island then has none, so its tie carries nothing."""
        balance = self.dispatcher.balance(live, self.grid.name_of(contingency))
        if balance.short_mw:
            self.short_after[contingency] = balance.short_mw
        return balance.injections - self.balance.injections

    def _compound(self, contingency: int) -> tuple[Floats, Places]:
        """The change in injections that stands for the contingency, and the branches that die."""
        grid = self.grid
        topology = self.topology
        live = self.live_after(contingency)
        change = self._redispatch(contingency, live)
        lost = [each for each in grid.lost_in(contingency) if topology.live_branch[each]]
        if grid.is_winding[contingency]:
            # One winding may stay, since it leads only to the star point and so carries nothing.
            opened = [each for each in lost if live[grid.start[each]]][1:]
        else:
            opened = [each for each in lost if live[grid.start[each]] and live[grid.end[each]]]
        if opened:
            transfers = np.zeros((grid.bus_count, len(opened)))
            transfers[grid.start[opened], range(len(opened))] = 1
            transfers[grid.end[opened], range(len(opened))] = -1
            angles = topology.angles(np.column_stack([change, transfers]))
            across = angles[grid.start[opened]] - angles[grid.end[opened]]
            carried = grid.mw_per_radian[opened, None] * across
            to_carry = self.flows[opened] + carried[:, 0]
            change += transfers @ np.linalg.solve(np.eye(len(opened)) - carried[:, 1:], to_carry)
        is_dead = topology.live_branch & ~(live[grid.start] & live[grid.end])
        is_dead[lost] = True
        return change, np.flatnonzero(is_dead)


def _nonzero(divisors: Floats) -> Floats:
    """The divisors, with a tiny number for zero.

    Only negative reactances that cancel give zero here. The flows then show as vast.
    """
    return np.where(divisors == 0, 1e-12, divisors)
