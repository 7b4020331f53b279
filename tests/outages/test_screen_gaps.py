"""Nothing reads Clear, or passes the screen, unless all of it was studied.

The grid is that of test_screening.py. Line RADIAL alone feeds the 40 MW at bus 5.
"""

from datetime import timedelta

import pytest

from core import market_time
from core.jobs.models import Job
from core.jobs.services import cancel
from outages import jobs
from outages.selectors.screening import Screen
from outages.services import screening
from tests.network.cases import EXAMPLE
from tests.outages import test_screening
from tests.outages.test_desk import QUEUE
from tests.outages.test_past_hours import add_train
from tests.outages.test_requests import path
from tests.outages.test_screening import add_breaker, line, propose, screen, study
from tests.world import central, errors, outage_body

grid = test_screening.grid


def verdicts(world, *outages):
    study()
    return [screen(world, each)["verdict"] for each in outages]


def test_opening_a_switch_that_was_approved_as_closed_is_decided_again(grid, clock):
    add_breaker(grid, "4-5-1")
    held = line(grid, "BRK", "2027-02-10T06:00", approved=True, outage_state="closed")
    assert verdicts(grid, held) == ["clear"]
    api = grid.api("tsp")
    changed = api.change(path(held), outage_state="open").json()
    assert changed["outage_state"] == "closed"
    assert changed["requested_change"] == {"outage_state": "open"}
    assert verdicts(grid, held) == ["unsafe"]
    assert "hold it open" in grid.browser("coordinator").get(QUEUE).text
    clock.move_to(central("2027-02-10T06:01"))
    assert api.step(path(held), "start").json()["outage_state"] == "closed"
    assert "has begun" in errors(api.change(path(held), outage_state="open"))["outage_state"]
    extension = outage_body("2027-02-12T06:00", type="unavoidable_extension", nature_of_work="LM")
    extension |= {"resource": None, "element": "BRK", "outage_state": "open"}
    assert "held closed" in errors(api.post("outages/", extension))["outage_state"]
    del extension["outage_state"]
    assert api.create("outages/", extension)["outage_state"] == "closed"


def test_only_a_mapped_switch_that_is_normally_closed_is_clear_when_held_closed(grid):
    add_breaker(grid, "1-2-1")
    add_breaker(grid, "", code="UNMAPPED")
    states = {"outage_state": "closed", "normal_state": "open"}
    a_line = line(grid, "RADIAL", "2027-02-06T06:00", outage_state="closed")
    unmapped = line(grid, "UNMAPPED", "2027-02-06T06:00", outage_state="closed")
    closes = line(grid, "BRK", "2027-02-10T06:00", approved=True, **states)
    beside = line(grid, "B", "2027-02-10T06:00")
    weakens = line(grid, "C", "2027-02-10T06:00")
    far = line(grid, "B", "2040-02-10T06:00")
    assert verdicts(grid, a_line, unmapped, closes, beside, weakens) == [
        *("unsafe", "not_studied", "not_studied", "partly_studied", "weakens")
    ]
    assert "could not study everything" in screen(grid, weakens, "tsp")["summary"]
    assert "too far ahead" in screen(grid, far)["summary"]


@pytest.mark.parametrize("opens", ["4-5-1", "3-4-1"])
def test_a_breaker_does_not_hide_the_line_that_it_opens_or_feeds(grid, opens):
    add_breaker(grid, opens)
    both = [line(grid, code, "2027-02-10T06:00", approved=True) for code in ("RADIAL", "BRK")]
    assert verdicts(grid, *both) == ["unsafe", "unsafe"]
    [found, *_] = screen(grid, both[0])["result"]["findings"]
    assert (found["finding"], found["element"], found["mw"]) == ("island_load", "5", "36.00")
    twice = grid.api("coordinator").get(f"reports/network-screen/?request=BRK&out={opens}")
    assert "is in the request" in errors(twice)["out"]


def test_the_schedule_that_stands_is_studied_while_a_change_waits(grid):
    moving = line(grid, "B", "2027-02-10T06:00", approved=True)
    grid.api("tsp").step(path(moving), "reschedule", planned_start="2027-02-24T06:00")
    assert verdicts(grid, moving) == ["clear"]
    line(grid, "A", "2027-02-10T06:00", approved=True)
    assert screen(grid, moving)["is_stale"]
    study()
    found = screen(grid, moving)
    assert found["summary"].startswith("The schedule that stands is rated Unsafe.")
    assert "270.0 MW" in found["result"]["based_on"][-1]
    unsafe = grid.api("coordinator").rows("outages/?attention=unsafe")
    assert moving["id"] in [each["id"] for each in unsafe]
    assert "Unsafe in the network screen: 2 scheduled Outages" in grid.notices("coordinator")


def test_a_window_that_was_not_studied_does_not_pass(grid):
    """From February 13, the model has no circuit named as B's is."""
    grid.load(EXAMPLE.replace("1,3,'2'", "1,3,'X'"), "next_2027-02-13.raw", by="coordinator")
    asked = line(grid, "B", "2027-02-12T06:00", 12)
    api = grid.api("coordinator")
    offer = api.read(f"{path(asked)}windows/")
    assert [each["start"][8:10] for each in offer["windows"]] == ["11", "10", "09", "08"]
    for start in ("2027-02-14T06:00", "2027-02-12T20:00"):
        assert "cannot study" in errors(propose(grid, asked, start))["start"]
    offer = api.read(f"{path(line(grid, 'LOST', '2027-02-10T06:00'))}windows/")
    assert offer["summary"].endswith("and the limit. The screen could not fully study them.")


def test_a_company_that_keeps_changing_a_request_does_not_hold_up_another(grid, clock):
    other = line(grid, "B", "2027-02-20T06:00")
    urgent = grid.outage("2027-02-02T06:00", 4, available_mw="190")
    for mw in ("180", "170"):
        screening.study_stale(now=market_time.now(), seconds=0)
        grid.api("entity").change(path(urgent), available_mw=mw)
    assert screen(grid, other)["verdict"] == "clear"


def test_a_study_or_a_job_that_stops_is_tried_again(grid, clock, monkeypatch):
    def wait():
        clock.move_to(market_time.now() + timedelta(minutes=6))

    def study_all_but_a(self, requests, **options):
        if requests[0].equipment == "A":
            raise MemoryError
        return real(self, requests, **options)

    both = [line(grid, code, "2027-02-10T06:00") for code in "AB"]
    jobs.queue_screening(now=market_time.now())
    assert cancel(Job.objects.get(kind="screen_outages"))
    wait()
    real = Screen.study
    with monkeypatch.context() as patch:
        patch.setattr(Screen, "study", study_all_but_a)
        with pytest.raises(AssertionError, match="stopped 1 study"):
            grid.work()
    assert [screen(grid, each)["verdict"] for each in both] == ["not_studied", "clear"]
    wait()
    grid.work()
    assert [screen(grid, each)["verdict"] for each in both] == ["clear", "clear"]


def test_a_resource_that_is_larger_than_its_unit_is_scaled_and_never_clear(grid):
    """RIVAL_G1 has 500 MW and its unit 150. The other units have 300 MW, for 270 MW of Load."""
    grid.load("resource,model_equipment\nRIVAL_G1,1-2\n", by="coordinator")
    derate = grid.outage("2027-02-20T06:00", by="rival", resource="RIVAL_G1", available_mw="450")
    assert verdicts(grid, derate) == ["partly_studied"]
    assert "much smaller" in screen(grid, derate)["result"]["based_on"][-1]
    # With unit 1-1 out, 250 MW are left. A tenth of RIVAL_G1 takes another 15.
    beside = grid.outage("2027-02-20T06:00")
    study()
    [short, *_] = screen(grid, beside)["result"]["findings"]
    assert (short["finding"], short["mw"]) == ("capacity_short", "35.00")

    header = "resource,model_equipment,share_percent\n"
    [(_, _, message)] = grid.refusal(header + "ALPHA_W1,1-1,40\n", by="coordinator")
    assert "140% (ALPHA_G1, ALPHA_W1)" in message
    grid.load(header + "ALPHA_W1,1-1,40\nALPHA_G1,1-1,60\n", by="coordinator")


def test_two_units_of_a_train_that_are_out_together_take_the_whole_train(grid):
    """No configuration runs without a gas turbine, which leaves 100 MW for 270 MW of Load."""
    add_train(grid)
    grid.load(EXAMPLE.replace("100,200.0", "100,350.0"), "larger.raw", by="coordinator")
    grid.load('resource,model_equipment\nALPHA_G1,\nTRAIN_1,"1-1,1-2"\n', by="coordinator")

    def unit_out(unit):
        return grid.outage("2027-02-20T06:00", resource="TRAIN_1", unit=unit, available_mw="240")

    def shortages(outage):
        findings = screen(grid, outage)["result"]["findings"]
        short = [each for each in findings if each["finding"] == "capacity_short"]
        return [each["mw"] for each in short if not each["contingency"]]

    first = unit_out("GT1")
    study()
    assert shortages(first) == []
    second = unit_out("GT2")
    assert verdicts(grid, first, second) == ["unsafe", "unsafe"]
    assert shortages(first) == shortages(second) == ["170.00"]


def test_a_case_with_no_load_is_refused_and_branches_at_an_isolated_bus_are_named(world):
    no_load = "\n".join(each for each in EXAMPLE.split("\n") if not each.endswith("0,1,1,0"))
    assert "no Load in service" in str(world.refusal(no_load, "case.raw", by="coordinator"))
    isolated = EXAMPLE.replace("'OAK',138.0,1", "'OAK',138.0,4")
    assert "(IDE = 4), such as 4-5-1" in world.load(isolated, "case.raw", by="coordinator")
