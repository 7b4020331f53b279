"""Texas A&M's synthetic 2,000-bus grid. Its flows were worked out apart, and by pypowsybl."""

import csv
import io
from collections import Counter

import pytest

from network.engine import raw
from network.engine.screen import Screener
from network.engine.terms import FindingKind
from tests.network.cases import out


@pytest.fixture(scope="module")
def texas(shared):
    return Screener(raw.read((shared / "data/ACTIVSg2000.RAW").read_text()).case)


def near(mw):
    return pytest.approx(mw, abs=0.01)


def flow(study, name):
    return study.flows[study.grid.branches_of[name][0]]


def test_the_case_is_read_whole(texas):
    case = texas.grid.case
    assert len(case.buses) == 2000
    assert Counter(each.kind for each in case.branches) == {"line": 2345, "transformer": 861}
    assert Counter(unit.in_service for unit in case.units) == {True: 432, False: 112}
    assert sum(unit.output_mw for unit in case.units if unit.in_service) == near(68_727.859)


def test_the_base_case(texas):
    study = texas.study()
    grid = texas.grid
    assert study.balance.load_mw == near(67_109.235)
    assert study.balance.factor == pytest.approx(0.976449, abs=1e-6)
    assert (abs(study.flows) <= grid.limit_a).all()
    assert flow(study, "5317-5260-1") == near(-2413.69) == -abs(study.flows).max()
    assert study.topology.bridges.is_bridge.sum() == 450
    assert (study.overloads.pair_count, study.overloads.is_overloaded.sum()) == (105, 87)
    after = study.flows_after(study.overloads.contingencies)
    loading = abs(after) / grid.limit_b[:, None]
    branch, column = divmod(loading.argmax(), loading.shape[1])
    worst = grid.name_of(study.overloads.contingencies[column]), grid.name_of(branch)
    assert (*worst, after[branch, column]) == ("4147-4146-1", "4033-4190-1", near(-206.38))


def test_a_harmless_request(texas):
    request = out("7342-7409-1")
    assert texas.screen(request).is_clear
    assert flow(texas.study(), "7342-7409-2") == near(193.89)
    assert flow(texas.study(request), "7342-7409-2") == near(323.06)
    assert texas.study(request).overloads.pair_count == 105


def test_a_request_that_islands_load(texas):
    screening = texas.screen(out("5287-5266-1"), already_out=out("5177-5287-1"))
    [finding] = screening.findings
    assert (finding.kind, finding.element) == (FindingKind.ISLAND_LOAD, "5287")
    assert finding.mw == near(186.78)
    assert screening.dispatch_factor == pytest.approx(0.973731, abs=1e-6)
    both = texas.study(out("5287-5266-1", "5177-5287-1"))
    assert flow(texas.study(out("5177-5287-1")), "5108-5266-1") == near(161.45)
    assert flow(both, "5108-5266-1") == near(68.06)
    assert both.overloads.pair_count == 103


def test_at_four_fifths_of_the_load_one_pair_is_over(texas):
    assert texas.study(load_scale=0.8).overloads.pair_count == 1


def test_the_report_finds_a_new_overload_and_a_new_split(world, shared):
    world.load((shared / "data/ACTIVSg2000.RAW").read_bytes(), "ACTIVSg2000.RAW")
    asked = {"request": "7422-7320-1", "export": "csv"}
    reply = world.browser("coordinator").get("/reports/network-screen/", asked)
    header, overload, split = csv.reader(io.StringIO(reply.getvalue().decode("utf-8-sig")))
    assert header[:6] == ["finding", "element", "contingency", "mw", "mw_without", "rating"]
    assert overload[:6] == ["n1_new", "7322-7321-1", "7312-7321-1", "-147.73", "-88.65", "128.40"]
    assert split[:2] + split[6:9] == ["new_split", "7321-7320-1", "5", "0.00", "151.29"]
