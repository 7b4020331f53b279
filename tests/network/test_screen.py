"""The screen, on a case small enough to work by hand, and against a slow reference."""

import json
import random
import subprocess
import sys
from dataclasses import asdict, replace
from functools import cache, partial

import numpy as np
import pytest

from network.engine import raw
from network.engine.case import Branch, Bus, DcLine, Unit
from network.engine.screen import Screener
from network.engine.terms import Finding, NotInModel, Rollover, Unsolvable
from tests.network.cases import EXAMPLE, derate, out
from tests.network.generated import raw_case
from tests.network.reference import assert_same_overloads, dense_flows, live_buses

CASE = raw.read(EXAMPLE).case


def found(screening):
    return [
        (each.kind, each.element, each.contingency, round(each.mw, 2))
        for each in screening.findings
    ]


def flows(study):
    return {each.name: mw for each, mw in zip(study.grid.case.branches, study.flows, strict=True)}


def made(study):
    """By buses 1 and 2, which have no Load."""
    return list(study.balance.injections[:2].round(6))


def test_flows_divide_by_reactance():
    # Four fifths of bus 1's 240 MW, and three fifths of bus 2's 60 MW, go straight to bus 3.
    expected = {"1-2-1": 24, "1-3-1": 108, "1-3-2": 108, "2-3-1": 84, "4-5-1": 40, "3-4-1": 100}
    assert flows(Screener(CASE).study()) == pytest.approx(expected)


def test_a_request_is_judged_beside_what_is_already_out():
    screener = Screener(CASE)
    alone = screener.screen(out("3-1-1"))
    assert set(found(alone)) == {
        ("n1_new", "2-3-1", "1-3-2", 300),
        ("n1_new", "1-3-2", "2-3-1", 300),
    }
    both = screener.screen(out("1-3-1"), already_out=out("1-3-2"))
    assert ("overload", "2-3-1", "", 300) in found(both)
    assert {each.element for each in both.findings if each.kind == "new_split"} == {
        "1-2-1",
        "2-3-1",
    }
    assert screener.screen(out("1-3-1"), load_scale=0.9).is_clear


def test_an_overload_that_the_request_hardly_changes_is_not_its_finding():
    def screened(rating):
        branches = [
            each._replace(rate_a=rating, rate_b=0)
            if each.name == "1-3-1"
            else each._replace(rate_a=0, rate_b=0)
            for each in CASE.branches
        ]
        screener = Screener(replace(CASE, branches=tuple(branches)))
        return found(screener.screen(derate("2-1", 50), contingencies=[]))

    # Moving 10 MW from bus 2 to bus 1 adds 2 MW to the 108 on each circuit.
    assert screened(99) == [("overload", "1-3-1", "", 110)]
    assert screened(101) == []


def test_islanded_load_and_generation_are_named_once():
    screener = Screener(CASE)
    islands = [("island_load", "4", "", 60), ("island_load", "5", "", 40)]
    assert found(screener.screen(out("3-4-1"))) == islands
    assert found(screener.screen(out("3-4-1"), already_out=out("4-5-1"))) == islands[:1]
    cut_off = screener.screen(out("1-2-1", "2-3-1"))
    assert ("island_generation", "2-1", "", 60) in found(cut_off)
    assert cut_off.islanded_buses == (2,)
    idle = screener.screen(out("1-2-1", "2-3-1"), already_out=derate("2-1"))
    assert "island_generation" not in [each.kind for each in idle.findings]


def test_units_stop_at_their_limits_and_the_rest_make_it_up():
    screener = Screener(CASE)
    # Unit 1-1 gives 20 MW, and the other 160 MW of output is scaled until 1-2 reaches 150.
    assert made(screener.study(derate("1-1", 20), load_scale=0.88)) == [170, 94]
    assert made(screener.study(derate("2-1", 30) | derate("2-1", 45))) == [270, 30]
    halves = derate("2-1", 0, 0.5, "A") | derate("2-1", 20, 0.5, "B")
    assert made(screener.study(halves)) == [280, 20]


def test_short_capacity_is_said():
    screener = Screener(CASE)
    screening = screener.screen(derate("1-1"))
    assert found(screening) == [("capacity_short", "", "", 50)]
    assert screening.short_mw == pytest.approx(50)
    assert flows(screener.study(derate("1-1")))["3-4-1"] == pytest.approx(100 * 250 / 300)
    # Bus 2 hangs on one line, and without it 290 MW is left.
    after = screener.screen(derate("1-1", 140), already_out=out("1-2-1"))
    assert ("capacity_short", "", "2-3-1", 10) in found(after)


def test_a_dc_line_is_a_fixed_transfer_until_it_is_out_or_an_end_is_cut_off():
    screener = Screener(replace(CASE, dc_lines=(DcLine("DC 1", 1, 5, 31, 30),)))
    assert flows(screener.study())["4-5-1"] == pytest.approx(10)
    assert screener.study().balance.factor == pytest.approx(301 / 300)
    assert flows(screener.study(out("dc1")))["4-5-1"] == pytest.approx(40)
    assert screener.study(out("4-5-1")).balance.factor == pytest.approx(260 / 300)


def test_a_dc_tie_from_another_grid_keeps_flowing():
    case = replace(
        CASE,
        buses=(*CASE.buses, Bus(9, "EAST", 345)),
        units=(*CASE.units, Unit("9-1", 9, 500, 500)),
        dc_lines=(DcLine("TIE", 9, 3, 90, 90),),
    )
    assert Screener(case).study().balance.factor == pytest.approx(210 / 300)


def test_load_rolls_over_on_an_outage_and_after_a_contingency():
    screener = Screener(CASE, [Rollover("5-1", "4-5-1", to_bus=3, share=0.75)])
    assert found(screener.screen(out("4-5-1"))) == [("island_load", "5", "", 10)]
    assert screener.study(out("4-5-1")).balance.load_mw == pytest.approx(290)
    study = screener.study()
    after = study.flows_after(np.array(study.grid.branches_of["4-5-1"]))[:, 0]
    assert after == pytest.approx(screener.study(out("4-5-1")).flows)
    # Nothing is rolled to a bus that is itself cut off.
    stranded = Screener(CASE, [Rollover("5-1", "3-4-1", to_bus=4)]).screen(out("3-4-1"))
    assert [each.mw for each in stranded.findings] == [60, 40]


@pytest.mark.parametrize("seed", range(4))
def test_a_screen_agrees_with_solving_every_contingency_afresh(seed):
    case = raw.read(raw_case(seed, 35)).case
    names = random.Random(seed).sample([each.name for each in case.elements.values()], 6)
    already_out, request = frozenset(names[:3]), frozenset(names[3:])
    screening = Screener(case).screen(out(*request), already_out=out(*already_out), load_scale=0.8)
    slow = cache(partial(dense_flows, case, load_scale=0.8))
    assert assert_same_overloads(screening, case, slow, already_out, request)

    def cut_off(opened, lost):
        return {
            bus for bus in live_buses(case, opened) - live_buses(case, opened | {lost}) if bus > 0
        }

    both = already_out | request
    splits = {each.name: cut_off(both, each.name) for each in case.elements.values()}
    new = {name: buses for name, buses in splits.items() if buses - cut_off(already_out, name)}
    assert {f.element: set(f.buses) for f in screening.findings if f.kind == "new_split"} == new


def test_the_grid_is_the_larger_side_of_a_split_wherever_the_first_bus_is():
    screener = Screener(replace(CASE, buses=CASE.buses[::-1]))
    study = screener.study()
    cut_off = study.topology.cut_off_by(study.grid.branches_of["3-4-1"][0])
    assert sorted(study.grid.numbers[cut_off]) == [4, 5]


def test_work_is_reused_between_requests_that_leave_the_same_grid():
    screener = Screener(CASE)
    assert screener.study(out("1-3-1") | out("1-2-1")) is screener.study(out("2-1-1", "3-1-1"))
    assert screener.study(load_scale=0.5).topology is screener.study(derate("2-1")).topology


def test_a_finding_survives_json():
    for finding in Screener(CASE).screen(out("1-3-1", "1-3-2")).findings:
        assert Finding.from_stored(json.loads(json.dumps(asdict(finding)))) == finding


def test_what_cannot_be_studied_is_refused():
    screener = Screener(CASE)
    with pytest.raises(NotInModel, match="1-5-1"):
        screener.screen(out("1-5-1"))
    with pytest.raises(NotInModel, match="unit 3-1"):
        screener.screen(derate("3-1"))
    with pytest.raises(ValueError, match="load scale"):
        screener.screen(out("1-2-1"), load_scale=float("nan"))
    canceling = Branch("4-5-2", "line", 4, 5, -0.05)
    with pytest.raises(Unsolvable):
        Screener(replace(CASE, branches=(*CASE.branches, canceling))).study()


def test_starting_tieline_imports_neither_scipy_nor_powerio():
    script = (
        "import sys, django; django.setup(); import tieline.urls, tieline.demo, network.layouts; "
        "print(sorted({'scipy', 'powerio'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
