"""Seeded random sets of Outages, against pypowsybl. Run it with `make oracle`."""

import math
import random
from functools import cache

import numpy as np
import pypowsybl
import pytest
from pypowsybl import loadflow

from network.engine import raw
from network.engine.screen import Screener
from tests.network.cases import derate, out
from tests.network.generated import raw_case
from tests.network.reference import assert_same_overloads

PARAMETERS = loadflow.Parameters(
    balance_type=loadflow.BalanceType.PROPORTIONAL_TO_GENERATION_P,
    read_slack_bus=False,
    provider_parameters={"slackBusPMaxMismatch": "1e-5"},
)


def our_name(their_id):
    """L-1-2-1 , T-1-2-3-W0 and B1-G1  become 1-2-1, 1-2-3-W0 and 1-1."""
    name = their_id.replace(" ", "")
    return name[1:].replace("-G", "-") if name.startswith("B") else name[2:]


class Oracle:
    """pypowsybl reads the file itself, and solves each state afresh."""

    def __init__(self, path):
        self.network = pypowsybl.network.load(str(path))
        units = self.network.get_generators()
        # It scales a unit only from within its limits, so all start far below them.
        self.network.update_generators(
            id=units.index, min_p=np.zeros(len(units)), target_p=units.target_p / 20
        )
        self.max_mw = units.max_p
        self.units = {our_name(each): each for each in units.index}
        self.branches = {our_name(each): each for each in self.network.get_branches().index}
        three_winding = self.network.get_3_windings_transformers().index
        self.three_winding = {our_name(each): each for each in three_winding}

    def flows(self, opened, *, load_scale=1.0, limits=None):
        network = self.network
        network.clone_variant("InitialState", "study")
        network.set_working_variant("study")
        loads = network.get_loads()
        network.update_loads(id=loads.index, p0=loads.p0 * load_scale)
        # A variant does not keep its own limits.
        network.update_generators(id=self.max_mw.index, max_p=self.max_mw)
        for name, mw in (limits or {}).items():
            if mw:
                network.update_generators(id=self.units[name], max_p=mw)
            else:
                network.update_generators(id=self.units[name], connected=False)
        for name in opened:
            off = {"connected1": False, "connected2": False}
            if name in self.branches:
                network.update_branches(id=self.branches[name], **off)
            else:
                its_id = self.three_winding[name]
                network.update_3_windings_transformers(id=its_id, connected3=False, **off)
        assert loadflow.run_dc(network, PARAMETERS)[0].status == loadflow.ComponentStatus.CONVERGED
        flows = {our_name(each): mw for each, mw in network.get_branches().p1.items()}
        for each, row in network.get_3_windings_transformers().iterrows():
            flows |= {f"{our_name(each)}:{n}": row[f"p{n}"] for n in (1, 2, 3)}
        network.set_working_variant("InitialState")
        network.remove_variant("study")
        return {name: mw for name, mw in flows.items() if not math.isnan(mw)}


def assert_same_flows(case, ours, theirs):
    expected = [theirs.get(branch.name, 0) for branch in case.branches]
    assert np.abs(expected).max() > 10
    np.testing.assert_allclose(ours, expected, atol=0.01, rtol=0)


@pytest.fixture(scope="module")
def texas(shared):
    path = shared / "data/ACTIVSg2000.RAW"
    return Screener(raw.read(path.read_text()).case), Oracle(path)


@pytest.mark.parametrize("seed", range(8))
def test_flows_on_the_texas_grid_before_and_after_contingencies(texas, seed):
    screener, oracle = texas
    case = screener.grid.case
    dice = random.Random(seed)
    opened = {each.name for each in dice.sample(case.branches, 3 + 5 * seed)}
    running = [unit for unit in case.units if unit.in_service and unit.output_mw > 0]
    limits = {unit.name: unit.max_mw * dice.choice([0, 0.5]) for unit in dice.sample(running, 4)}
    state = {"load_scale": dice.uniform(0.6, 1), "limits": limits}
    everything = out(*opened)
    for name, mw in limits.items():
        everything |= derate(name, mw)
    study = screener.study(everything, load_scale=state["load_scale"])
    assert_same_flows(case, study.flows, oracle.flows(opened, **state))

    live = study.topology.contingencies
    is_bridge = study.topology.bridges.is_bridge[live]
    chosen = dice.sample(list(live[is_bridge]), 3) + dice.sample(list(live[~is_bridge]), 3)
    # With enough others beside them to be solved as a full N-1 solves them.
    after = study.flows_after(np.array([*chosen, *live[:64]]))
    for column, contingency in enumerate(chosen):
        lost = {screener.grid.name_of(contingency)}
        assert_same_flows(case, after[:, column], oracle.flows(opened | lost, **state))


@pytest.mark.parametrize("seed", range(9))
def test_whole_screens_with_windings_switches_and_phase_shifts(tmp_path, seed):
    """pypowsybl has a switch as a branch, as version 33 does. Tieline reads each version."""
    path = tmp_path / "case.raw"
    path.write_text(raw_case(seed, 33))
    oracle = Oracle(path)
    case = raw.read(raw_case(seed, 33 + seed % 3)).case
    screener = Screener(case)
    dice = random.Random(seed)
    names = dice.sample([each.name for each in case.elements.values()], 5)
    already_out, request = frozenset(names[:3]), frozenset(names[3:])
    flows = cache(lambda opened: oracle.flows(opened, load_scale=0.85))

    study = screener.study(out(*names), load_scale=0.85)
    contingencies = study.topology.contingencies
    after = study.flows_after(contingencies)
    for column, contingency in enumerate(contingencies):
        opened = already_out | request | {screener.grid.name_of(contingency)}
        assert_same_flows(case, after[:, column], flows(opened))
    screening = screener.screen(out(*request), already_out=out(*already_out), load_scale=0.85)
    assert assert_same_overloads(screening, case, flows, already_out, request)
