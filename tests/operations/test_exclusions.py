"""What excuses a five-minute score without being retyped, and what must not."""

from fractions import Fraction

import pytest

from operations.models import FrequencyEvent
from tests.operations.samples import at, frequency, log, register, tables, telemetry
from tests.operations.test_scores import MONTH, excluded, steady
from tests.world import errors

TEN_INTERVALS = range(0, 3000, 4)


def farm(world, **second_member):
    """A curtailed group whose first member runs 30% over its Base Point in two intervals of ten."""
    register(world, "W1", fuel="wind", irr_group="Farm")
    register(world, "W2", fuel="wind", irr_group="Farm", **second_member)
    steady(world, "W1", TEN_INTERVALS, net_mw={n: 130 if n < 600 else 100 for n in TEN_INTERVALS})


def result(world):
    [row] = tables(world, MONTH)[0]
    return row[2:]


@pytest.mark.parametrize("service", ["retired", "mothballed", "planned"])
def test_a_member_that_is_not_operating_does_not_stop_its_group_being_tested(world, service):
    farm(world, service=service)
    assert result(world) == ["Fail", "80", "10", "2", "0"]
    world.load(telemetry("W2", [0], status="OUT", net_mw=0))
    assert result(world) == ["Fail", "80", "10", "2", "0"]


def test_a_group_that_an_operating_members_silence_leaves_untested_is_named(world):
    farm(world)
    assert result(world) == ["Not tested", None, "0", "0", "10"]
    assert tables(world, MONTH)[4] == [
        ["Farm", "QALPHA", "Not tested", "It lacks data in 10 intervals, and was tested in 0."]
    ]


@pytest.mark.parametrize(
    ("depth", "intervals"), [("0.051", [2, 3, 4, 5, 6]), ("-0.2", [2, 3, 4, 5, 6]), ("0.05", [])]
)
def test_a_confirmed_frequency_event_excuses_twenty_minutes(world, depth, intervals):
    steady(world)
    world.load(frequency(range(700, 900, 4), 60 - Fraction(depth)))
    operator = world.api("operator")
    FrequencyEvent.objects.update(status="dismissed", began_at=at(3000))
    event = operator.create("frequency-events/", {"began_at": at(700), "mw_change": "600"})
    path = f"frequency-events/{event['id']}/"
    world.work()
    assert excluded(world) == {}
    operator.step(path, "confirm")
    found = excluded(world)
    assert list(found) == intervals
    assert all("(6)(a)" in reason for reason in found.values())
    operator.step(path, "dismiss", reason="A test signal.")
    assert excluded(world) == {}


def test_a_dsr_recalculation_excuses_the_portfolio_and_no_other_resource(world):
    steady(world, "ALPHA_R1", status="ONDSR", output_schedule_mw=100, dsr_load_mw=100)
    steady(world)
    log(world, "dsr_recalculation", 0, 3600, qse="RIVAL")
    log(world, "dsr_recalculation", 700, 1200, qse="QALPHA")
    found = excluded(world, "QALPHA DSR Portfolio")
    assert found == dict.fromkeys(
        [2, 3], "Recalculated after a Forced Outage of a DSR (8.1.1.4.1(7))"
    )
    assert excluded(world) == {}


def test_a_dsr_recalculation_lasts_until_an_hour_that_the_qse_could_adjust(world):
    for minute, hours in ((49, 2), (50, 3)):
        event = log(world, "dsr_recalculation", minute * 60, qse="QALPHA")
        assert event["ended_at"] == f"2027-01-20T0{hours}:00:00-06:00"
    body = {"kind": "dsr_recalculation", "began_at": at(0)}
    assert errors(world.api("operator").post("grid-events/", body)).keys() == {"qse"}
