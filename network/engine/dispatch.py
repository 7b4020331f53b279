"""Balances generation against Load, with no slack bus."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from network.engine.grid import Flags, Floats, Grid
from network.engine.terms import Derate, NotInModel, Out, Rollover


class Balance(NamedTuple):
    injections: Floats
    load_mw: float
    factor: float
    short_mw: float


class Dispatcher:
    """Each running unit makes min(PT, k × PG), and one k balances the live Load.

    A unit with a negative PG, such as a battery that is charging, keeps it. If the units cannot
    cover the Load, every Load is cut by the same share so that there are still flows to show.
    """

    def __init__(
        self, grid: Grid, out: Out, *, load_scale: float, rollovers: Sequence[Rollover]
    ) -> None:
        case = grid.case
        self.grid = grid
        self.opened = out.branches
        self.rollovers = rollovers
        self._load_scale = load_scale
        loads = [load for load in case.loads if load.in_service]
        self._loads = {load.name: load for load in loads}
        load_buses = grid.places(load.bus for load in loads)
        self._bus_load = grid.by_bus(load_buses, [load.mw * load_scale for load in loads])

        self.unit_bus = grid.places(unit.bus for unit in case.units)
        left = _capacity_left(grid, out.derates)
        capacity = np.array([left.get(unit.name, unit.max_mw) for unit in case.units], float)
        is_on = [unit.in_service and left.get(unit.name) != 0 for unit in case.units]
        scheduled = np.array([unit.output_mw for unit in case.units], float) * is_on
        # What each unit makes in the case, as far as its derate allows.
        is_derated = np.array([unit.name in left for unit in case.units], bool)
        self.case_output = np.where(is_derated, np.minimum(scheduled, capacity), scheduled)
        self._charging = grid.by_bus(self.unit_bus, np.minimum(scheduled, 0))

        # In the order in which they reach their limits as k rises.
        running = np.flatnonzero((scheduled > 0) & (capacity > 0))
        running = running[np.argsort(capacity[running] / scheduled[running])]
        self._bus = self.unit_bus[running]
        self._scheduled = scheduled[running]
        self._capacity = capacity[running]
        self._factor_at_limit = self._capacity / self._scheduled
        self._dc_lines = [
            line for line in case.dc_lines if line.in_service and line.name not in out.branches
        ]

    def bus_load(self, live: Flags, lost: str = "") -> Floats:
        """Each bus's Load after rollovers, with `lost` out too. Dead buses keep theirs."""
        plans = [
            plan
            for plan in self.rollovers
            if (plan.primary in self.opened or plan.primary == lost)
            and plan.load in self._loads
            and live[self.grid.place[plan.to_bus]]
        ]
        if not plans:
            return self._bus_load
        bus_load = self._bus_load.copy()
        moved: dict[str, float] = defaultdict(float)
        for plan in plans:
            load = self._loads[plan.load]
            share = min(plan.share, 1 - moved[plan.load])
            moved[plan.load] += share
            bus_load[self.grid.place[load.bus]] -= share * load.mw * self._load_scale
            bus_load[self.grid.place[plan.to_bus]] += share * load.mw * self._load_scale
        return bus_load

    def has_running_unit(self, live: Flags) -> bool:
        return bool(live[self._bus].any())

    def balance(self, live: Flags, lost: str = "") -> Balance:
        load = self.bus_load(live, lost) * live
        fixed = self._fixed_injections(live)
        load_mw = float(load.sum())
        needed = load_mw - float(fixed.sum())
        is_live = live[self._bus]
        if not is_live.any():
            # Nothing holds the frequency, so nothing flows.
            return Balance(np.zeros(len(live)), load_mw, 0.0, max(load_mw, 0.0))
        scheduled = self._scheduled * is_live
        capacity = self._capacity * is_live
        capped = np.cumsum(capacity)
        uncapped = np.cumsum(scheduled[::-1])[::-1]
        short_mw = max(needed - float(capped[-1]), 0.0)
        net = fixed - load
        if short_mw:
            factor = float(self._factor_at_limit[is_live][-1])
            # What draws power, DC exports and charging included, is cut by one share.
            drawn = np.minimum(net, 0)
            net -= drawn * (short_mw / -drawn.sum())
        else:
            # Whichever units are capped, supply is at most their capacity and k × PG of the rest.
            # So the k that meets the need is the largest that any such split calls for.
            has_rest = uncapped > 0
            factor = float(((needed - capped + capacity)[has_rest] / uncapped[has_rest]).max())
        net += self.grid.by_bus(self._bus, np.minimum(capacity, factor * scheduled))
        return Balance(net, load_mw, factor, short_mw)

    def _fixed_injections(self, live: Flags) -> Floats:
        """A DC line stops if an end is cut off. An end in another grid was never in this one."""
        fixed = self._charging.copy()
        for line in self._dc_lines:
            ends = self.grid.places([line.from_bus, line.to_bus])
            is_elsewhere = self.grid.bus_in_service[ends] & ~self.grid.live_in_case[ends]
            if (live[ends] | is_elsewhere).all():
                fixed[ends] += (-line.sent_mw, line.received_mw)
        fixed *= live
        return fixed


def _capacity_left(grid: Grid, derates: Collection[Derate]) -> dict[str, float]:
    """The MW left by unit, for those that the derates take anything from."""
    losses: dict[str, dict[str, float]] = defaultdict(dict)
    for derate in derates:
        unit = grid.case.find_unit(derate.unit)
        if unit is None:
            raise NotInModel(f"The model has no unit {derate.unit}.")
        lost_mw = max(unit.mw * derate.share - derate.available_mw, 0.0)
        by_owner = losses[unit.name]
        by_owner[derate.owner] = max(by_owner.get(derate.owner, 0.0), lost_mw)
    return {
        unit.name: max(round(unit.max_mw - sum(losses[unit.name].values()), 6), 0.0)
        for unit in grid.case.units
        if unit.name in losses
    }
