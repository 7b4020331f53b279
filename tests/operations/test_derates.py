"""Forced Derates in the Outage Scheduler, and what a participant cannot gain by them.

ALPHA_G1 has an HSL of 200 MW, and its Base Point is 150 MW for the first hour of the day.
"""

from datetime import timedelta

import pytest

from operations.models import SubjectDay
from outages.models import Outage
from tests.operations.samples import DAY, log, tables
from tests.operations.test_exclusions import TEN_INTERVALS, farm, result
from tests.operations.test_scores import HOUR, MONTH, excluded, steady
from tests.world import central

DEADLINE = central("2027-02-04T00:00")


def run_at(world, mw):
    """It follows its Base Point for ten minutes, and then runs at these MW."""
    steady(world, base_point=150, net_mw={n: 150 if n < 600 else mw for n in HOUR})


def derate(world, mw, start="00:10", hours=24 * 30, **more):
    start = central(f"{DAY}T{start}")
    return world.outage(start, hours, type="forced", available_mw=str(mw), **more)


def test_it_excuses_the_shortfall_and_the_monitor_is_told_how_much(world):
    run_at(world, 100)
    world.work()
    assert SubjectDay.objects.count() == 1
    assert result(world)[:2] == ["Fail", "16.67"]
    derate(world, 100)
    assert excluded(world) == dict.fromkeys(
        range(2, 12), "Forced Derate in the Outage Scheduler (8.1.1.4.1(6)(d))"
    )
    [review] = tables(world, MONTH)[4]
    assert review[2:] == [
        "Pass",
        "Forced Derates in the Outage Scheduler excuse 10 failed intervals. "
        "Without them it passed 16.67%. For 10, the derate was entered after the Operating Day.",
    ]
    Outage.objects.update(status="cancelled")
    assert excluded(world) == {}


@pytest.mark.parametrize(
    ("available", "output", "intervals"),
    [
        pytest.param(181, 100, [], id="too small to be material"),
        pytest.param(160, 100, [2, 3, 4], id="not dispatched above it"),
        pytest.param(140, 100, [2, 3, 4], id="far below what it left"),
        pytest.param(50, 100, [2, 3, 4], id="telemetry contradicts it"),
        pytest.param(180, 175, [], id="too much output"),
        pytest.param(110, 100, list(range(2, 12)), id="at about what it left"),
    ],
)
def test_it_excuses_only_what_it_explains(world, available, output, intervals):
    run_at(world, output)
    derate(world, available)
    assert list(excluded(world)) == intervals


def test_a_string_of_derates_gets_one_runback_a_day(world):
    run_at(world, 100)
    derate(world, 170)
    derate(world, 160, "00:35")
    assert list(excluded(world)) == [2, 3, 4]


def test_each_step_in_mw_counts_for_its_own_time_and_an_overdue_derate_ends(world):
    run_at(world, 100)
    derate(world, 100)
    Outage.objects.update(
        earlier_mw=[{"until": central(f"{DAY}T00:30").isoformat(), "available_mw": "195"}],
        ends_at=central(f"{DAY}T00:50"),
    )
    assert list(excluded(world)) == [6, 7, 8, 9]


@pytest.mark.parametrize(
    ("seconds_late", "is_excused"),
    [(0, True), (1, False)],
)
def test_a_derate_backdated_by_over_two_weeks_waits_for_an_operator(
    world, clock, seconds_late, is_excused
):
    run_at(world, 100)
    clock.move_to(DEADLINE + timedelta(seconds=seconds_late))
    derate(world, 100)
    assert bool(excluded(world)) == is_excused
    log(world, "forced_derate", 600, 3600, resource="ALPHA_G1")
    assert list(excluded(world)) == list(range(2, 12))


def test_a_late_change_does_not_widen_a_derate_or_undo_it(world, clock):
    run_at(world, 100)
    derate(world, 100, "00:40")
    clock.move_to(DEADLINE + timedelta(days=1))
    outage = Outage.objects.get()
    outage.actual_start = central(f"{DAY}T00:10")
    outage.record("Changed.", actor=world.users["entity"], now=DEADLINE + timedelta(days=1))
    outage.record("Seen.", actor=world.users["coordinator"], now=DEADLINE + timedelta(days=1))
    assert list(excluded(world)) == [8, 9, 10, 11]


def test_one_members_derate_does_not_hide_anothers_overgeneration(world):
    farm(world)
    steady(world, "W2", TEN_INTERVALS, net_mw=95)
    derate(world, 95, "00:00", resource="W2")
    assert list(excluded(world, "Farm")) == list(range(2, 10))
    assert result(world)[0] == "Fail"


def test_a_silent_member_on_a_full_outage_is_off_line(world):
    farm(world)
    derate(world, 0, "00:00", resource="W2")
    assert result(world) == ["Fail", "80", "10", "2", "0"]
