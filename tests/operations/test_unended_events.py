"""A grid event that nobody ended lapses, and the operators are reminded of it."""

from datetime import timedelta

from operations.models import GridEvent
from tests.operations.samples import DAY, at, log, tables, telemetry
from tests.operations.test_scores import HOUR, MONTH, excluded, steady
from tests.world import NOW, central

ONE_DAY = 24 * 3600


def test_it_excuses_scores_for_a_day_unless_an_end_is_entered(world):
    steady(world)
    event = log(world, "abnormal", 600 - ONE_DAY)
    assert list(excluded(world)) == [0, 1]
    world.api("operator").step(f"grid-events/{event['id']}/", "end", ended_at=at(1500))
    assert list(excluded(world)) == [0, 1, 2, 3, 4]


def test_an_eea_counts_failures_for_a_week(world):
    steady(world, net_mw=150)
    log(world, "eea_1", 900 - 7 * ONE_DAY)
    [alert] = tables(world, MONTH)[2]
    assert alert[2:] == [f"{DAY}T00:15:00-06:00", "3", "3", "Pass"]


def test_an_old_rrs_deployment_neither_explains_a_schedule_nor_adds_to_a_new_one(world):
    log(world, "rrs", -3 * ONE_DAY, qse="QALPHA", mw="50")
    schedule = {n: 30 if n < 620 else 10 for n in HOUR}
    world.load(telemetry("ALPHA_G1", HOUR, rrs_responsibility=30, rrs_schedule=schedule))
    broken = tables(world, f"resource-telemetry/?resource=ALPHA_G1&day={DAY}")[1]
    assert [row[0] for row in broken] == ["6.5.5.2(2)(n)"]
    log(world, "rrs", 600, 900, qse="QALPHA", mw="20")
    rows = tables(world, "rrs-performance/?month=2027-01")[0]
    assert [row[4:7] for row in rows if row[0].startswith(str(DAY))] == [["20", "20 MW", "Pass"]]


def test_operators_are_reminded_after_four_hours_and_when_it_lapses(world, clock):
    for kind in ("rrs", "disturbance"):
        world.api("operator").create("grid-events/", {"kind": kind, "began_at": NOW.isoformat()})
    still_open = "RRS deployment is still open"
    for hours, notices in (
        (3.9, []),
        (4, [still_open]),
        (23, [still_open]),
        (24, [still_open, "RRS deployment was never ended"]),
    ):
        clock.move_to(NOW + timedelta(hours=hours))
        world.work()
        assert sorted(world.notices("operator")) == notices
        assert ("Grid events to end" in world.browser("operator").get("/").text) == bool(notices)


def test_the_page_asks_when_a_forgotten_event_really_ended(world):
    url = f"/grid-events/{log(world, 'rrs', 0)['id']}/"
    page = world.browser("operator")
    assert "scores stopped counting it at 2027-01-21 00:00" in page.get(url).text
    assert page.post(f"{url}end/", {"version": 1}).status_code == 400
    page.post(f"{url}end/", {"version": 1, "ended_at": f"{DAY}T00:25"})
    assert GridEvent.objects.get().ended_at == central(f"{DAY}T00:25")


def test_one_from_before_the_upgrade_counts_until_a_day_after_it(world):
    steady(world)
    log(world, "forced_derate", -9 * ONE_DAY, resource="ALPHA_G1")
    assert excluded(world) == {}
    GridEvent.objects.update(upgraded_at=at(900 - ONE_DAY))
    assert list(excluded(world)) == [0, 1, 2]
