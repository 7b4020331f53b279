"""A past period is posted again when its figures change, and only then."""

from datetime import date, timedelta

import pytest

from core import market_time
from core.jobs.models import Job
from reports.models import Posting
from reports.services import revisions
from tests.operations.samples import ISOLATED, frequency, log, register, telemetry
from tests.operations.test_frequency import T0, confirmed, step
from tests.operations.test_scores import HOUR, steady
from tests.world import central, meter


@pytest.fixture
def an_hour_later(world, clock):
    def work():
        clock.move_to(market_time.now() + timedelta(hours=1))
        world.work()

    return work


def versions(kind, period="2027-01"):
    """The rows of each version's first table, oldest first."""
    postings = Posting.objects.filter(kind=kind, period=period).order_by("version")
    return [[list(row) for row in posting.content[0]["rows"]] for posting in postings]


def findings():
    return [[row[-1] for row in rows] for rows in versions("non-compliance")]


def test_late_telemetry_and_recalculations_reach_the_non_compliance_list(world, an_hour_later):
    steady(world)
    world.work()
    assert findings() == [[]]
    world.load(telemetry("ALPHA_G1", HOUR[:225], net_mw=150))
    an_hour_later()
    assert findings() == [[], ["It passed 75.00% of its intervals."]]
    assert world.notices("operator") == ["Revised: For the reliability monitor, 2027-01"]
    assert world.notices("qse") == ["Revised: GREDP and CLREDP, 2027-01"]
    log(world, "ramp_sharing", 0, 600, resource="ALPHA_G1")
    an_hour_later()
    assert findings()[2:] == [[]]
    assert [rows[0][2] for rows in versions("performance")] == ["Pass", "Fail", "Pass"]
    rule = {"rule": "GREDP_X", "effective_from": "2027-01-01", "value": "60", "reason": "TAC"}
    world.api("operator").create("rule-changes/", rule)
    an_hour_later()
    assert len(versions("performance")) == 4


def test_nothing_is_computed_or_posted_again_without_cause(world, an_hour_later):
    steady(world)
    world.work()
    an_hour_later()
    assert not Job.objects.filter(key__startswith="repost").exists()
    log(world, "abnormal", 7200, 7500)
    an_hour_later()
    assert Job.objects.get(key__startswith="repost").message == "There was nothing new to post."
    assert len(versions("performance")) == 1


def test_a_month_that_had_no_telemetry_is_posted_when_it_comes_even_a_year_late(world, clock):
    world.work()
    steady(world, net_mw=150)
    # So old a month is checked only at night.
    for time, expected in (("02:10", []), ("03:10", [["It passed 0.00% of its intervals."]])):
        clock.move_to(central(f"2028-06-01T{time}"))
        revisions.queue_changed(now=market_time.now())
        world.finish()
        assert findings() == expected


def test_late_telemetry_rescores_a_frequency_event_and_a_dismissal_empties_the_month(
    world, an_hour_later
):
    seconds = range(T0 - 80, T0 + 200, 2)
    world.load(frequency(seconds, step("0.3153", T0, seconds)))
    path = confirmed(world)
    world.work()
    # The step calls for a tenth of HSL, and the unit gives 15 MW.
    mw = {n: 115 if n >= T0 else 100 for n in seconds}
    world.load(telemetry("ALPHA_G1", seconds, net_mw=mw, status="ON", hsl=200))
    an_hour_later()
    posted = Posting.objects.filter(kind="fme-units").order_by("version")
    assert [[row[1] for row in each.tables[0].rows] for each in posted] == [[], [0.75]]
    assert [len(rows) for rows in versions("frequency-response")] == [1]
    world.api("operator").step(path, "dismiss", reason="A test signal.")
    an_hour_later()
    assert [len(rows) for rows in versions("frequency-response")] == [1, 0]
    assert [len(rows) for rows in versions("system-response")] == [1, 0]


def test_late_meter_data_and_late_outages_reach_their_months(world, an_hour_later):
    register(world, "IGR", "isolated", **ISOLATED)
    world.work()
    world.load(meter(date(2027, 1, 12), "IGR", [2] + [0] * 95))
    world.outage("2027-01-31T06:00", 48, type="forced")
    an_hour_later()
    assert [len(rows) for rows in versions("exceedances")] == [0, 1]
    assert [[row[0] for row in rows] for rows in versions("outage-statistics")] == [
        [],
        ["Gas", "All"],
    ]
