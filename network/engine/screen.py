"""Screens a request: the grid with it, against the same grid without it."""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

import numpy as np

from network.engine.case import Case
from network.engine.dispatch import Dispatcher
from network.engine.grid import Flags, Floats, Grid, Places
from network.engine.study import Study, blocks
from network.engine.terms import (
    MATERIAL_RISE,
    NOTHING_OUT,
    OVERLOAD_MARGIN_MW,
    Finding,
    FindingKind,
    Out,
    Rollover,
    Screening,
)
from network.engine.topology import Topology

STUDIES_KEPT = 16
SCREENINGS_KEPT = 512


class Screener:
    """Screens requests on one case. Keep it, because it reuses its factors and its N-1 results.

    It raises `NotInModel` for an unknown name, and `Unsolvable` if there is no power flow.
    """

    def __init__(self, case: Case, rollovers: Sequence[Rollover] = ()) -> None:
        self.grid = Grid(case)
        self.rollovers = tuple(rollovers)
        self._topology = lru_cache(STUDIES_KEPT)(self._new_topology)
        self._study = lru_cache(STUDIES_KEPT)(self._new_study)
        self._screening = lru_cache(SCREENINGS_KEPT)(self._new_screening)

    def study(self, out: Out = NOTHING_OUT, *, load_scale: float = 1.0) -> Study:
        if not (math.isfinite(load_scale) and load_scale >= 0):
            raise ValueError(f"The load scale must be zero or more, not {load_scale}.")
        names = frozenset(map(self.grid.element_name, out.branches))
        return self._study(Out(names, out.derates), float(load_scale))

    def screen(
        self,
        request: Out,
        *,
        already_out: Out = NOTHING_OUT,
        load_scale: float = 1.0,
        contingencies: Collection[str] | None = None,
    ) -> Screening:
        """What the request does, with every Load times `load_scale`.

        Naming `contingencies` tries only those in place of the full N-1. That is a quick way to
        learn whether earlier findings remain once some other Outage is left out.
        """
        only = None if contingencies is None else frozenset(filter(None, contingencies))
        return self._screening(request, already_out, load_scale, only)

    def idle(self, request: Out, *, already_out: Out, load_scale: float = 1.0) -> set[str]:
        """The request's branches that already carry nothing, and its units that are cut off."""
        grid = self.grid
        study = self.study(already_out, load_scale=load_scale)
        found = set()
        for name in request.branches:
            places = list(grid.branches_of.get(grid.element_name(name), ()))
            if places and np.abs(study.flows[places]).max() < OVERLOAD_MARGIN_MW:
                found.add(name)
        for derate in request.derates:
            unit = grid.case.find_unit(derate.unit)
            if unit and not study.topology.live_bus[grid.places(unit.buses)].all():
                found.add(unit.name)
        return found

    def _new_topology(self, opened: frozenset[str]) -> Topology:
        return Topology(self.grid, opened)

    def _new_study(self, out: Out, load_scale: float) -> Study:
        dispatcher = Dispatcher(self.grid, out, load_scale=load_scale, rollovers=self.rollovers)
        return Study(self._topology(out.branches), dispatcher)

    def _new_screening(
        self, request: Out, already_out: Out, load_scale: float, only: frozenset[str] | None
    ) -> Screening:
        grid = self.grid
        without = self.study(already_out, load_scale=load_scale)
        study = self.study(already_out | request, load_scale=load_scale)
        tried = study.topology.contingencies
        if only is None:
            suspects = study.overloads.contingencies
        else:
            named = [grid.branches_of[grid.element_name(name)][0] for name in only]
            tried = suspects = np.intersect1d(tried, np.array(named, np.intp))
        is_islanded = without.topology.live_bus & ~study.topology.live_bus & grid.is_real
        findings = [
            *_islands(study, is_islanded),
            *_overloads(study, without),
            *_contingency_overloads(study, without, suspects),
            *_shortage(study, without, tried),
            *_new_splits(study, without),
        ]
        kinds = list(FindingKind)
        findings.sort(key=lambda each: (kinds.index(each.kind), -each.loading, -abs(each.mw)))
        return Screening(
            findings=tuple(findings),
            islanded_buses=tuple(grid.numbers[is_islanded].tolist()),
            load_mw=study.balance.load_mw,
            dispatch_factor=study.balance.factor,
            short_mw=study.balance.short_mw,
            contingencies=len(tried),
        )


def _islands(study: Study, is_islanded: Flags) -> Iterator[Finding]:
    grid = study.grid
    dispatcher = study.dispatcher
    bus_load = dispatcher.bus_load(study.topology.live_bus).round(6)
    for place in np.flatnonzero(is_islanded & (bus_load != 0)):
        bus = int(grid.numbers[place])
        mw = float(bus_load[place])
        yield Finding(FindingKind.ISLAND_LOAD, str(bus), mw, buses=(bus,), load_mw=mw)
    for place in np.flatnonzero(is_islanded[dispatcher.unit_bus] & (dispatcher.case_output != 0)):
        unit = grid.case.units[place]
        mw = float(dispatcher.case_output[place])
        kind = FindingKind.ISLAND_GENERATION
        yield Finding(kind, unit.name, mw, buses=(unit.bus,), generation_mw=mw)


def _is_finding(flows: Floats, without: Floats, rating: Floats, limit: Floats) -> Flags:
    size = np.abs(flows)
    return (size > limit) & (size - np.abs(without) > MATERIAL_RISE * rating)


def _overloads(study: Study, without: Study) -> Iterator[Finding]:
    grid = study.grid
    for branch in np.flatnonzero(
        _is_finding(study.flows, without.flows, grid.rate_a, grid.limit_a)
    ):
        yield Finding(
            FindingKind.OVERLOAD,
            grid.case.branches[branch].name,
            mw=float(study.flows[branch]),
            mw_without=float(without.flows[branch]),
            rating=float(grid.rate_a[branch]),
        )


def _contingency_overloads(study: Study, without: Study, suspects: Places) -> list[Finding]:
    """Each branch's worst. Only contingencies that overload something are solved both ways."""
    grid = study.grid
    worst: dict[int, Finding] = {}
    for block in blocks(suspects):
        flows = study.flows_after(block)
        flows_without = without.flows_after(block)
        counts = _is_finding(flows, flows_without, grid.rate_b[:, None], grid.limit_b[:, None])
        for branch in np.flatnonzero(counts.any(axis=1)).tolist():
            # Rounded, so that of equal contingencies the first in the case is always named.
            column = (np.abs(flows[branch]).round(6) * counts[branch]).argmax()
            mw = float(flows[branch, column])
            if branch in worst and round(abs(mw), 6) <= round(abs(worst[branch].mw), 6):
                continue
            mw_without = float(flows_without[branch, column])
            was_over = abs(mw_without) > grid.limit_b[branch]
            worst[branch] = Finding(
                FindingKind.N1_WORSENED if was_over else FindingKind.N1_NEW,
                grid.case.branches[branch].name,
                mw=mw,
                mw_without=mw_without,
                contingency=grid.name_of(block[column]),
                rating=float(grid.rate_b[branch]),
            )
    return list(worst.values())


def _shortage(study: Study, without: Study, tried: Places) -> Iterator[Finding]:
    """A shortage that the request causes or deepens, or else the worst after a contingency."""
    kind = FindingKind.CAPACITY_SHORT
    if study.balance.short_mw > without.balance.short_mw + OVERLOAD_MARGIN_MW:
        yield Finding(kind, "", study.balance.short_mw, without.balance.short_mw)
        return
    short = set(tried.tolist()) & study.short_after.keys()
    for contingency in sorted(short, key=lambda each: (-study.short_after[each], each)):
        mw = study.short_after[contingency]
        name = study.grid.name_of(contingency)
        mw_without = without.dispatcher.balance(without.live_after(contingency), name).short_mw
        if mw > mw_without + OVERLOAD_MARGIN_MW:
            yield Finding(kind, "", mw, mw_without, contingency=name)
            return


def _new_splits(study: Study, without: Study) -> Iterator[Finding]:
    grid = study.grid
    topology = study.topology
    dispatcher = study.dispatcher
    is_new_bridge = topology.bridges.is_bridge & ~without.topology.bridges.is_bridge
    may_be_new = is_new_bridge | grid.is_winding
    for contingency in topology.contingencies[may_be_new[topology.contingencies]].tolist():
        live = study.live_after(contingency)
        is_cut = topology.live_bus & ~live & grid.is_real
        if not (is_cut & without.live_after(contingency)).any():
            continue
        name = grid.name_of(contingency)
        yield Finding(
            FindingKind.NEW_SPLIT,
            name,
            mw=float(study.flows[contingency]),
            mw_without=float(without.flows[contingency]),
            rating=float(grid.rate_a[contingency]) or None,
            buses=tuple(grid.numbers[is_cut].tolist()),
            load_mw=float(dispatcher.bus_load(live, name)[is_cut].sum()),
            generation_mw=float(dispatcher.case_output[is_cut[dispatcher.unit_bus]].sum()),
        )
