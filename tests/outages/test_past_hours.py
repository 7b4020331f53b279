"""What an Outage counted for stays, unless it is corrected. ALPHA_G1 has 200 MW."""

import json
from decimal import Decimal

import pytest

from exchange.jobs import deliveries
from exchange.models import Delivery, Feed
from exchange.selectors import calendars
from tests.outages.test_planning import table
from tests.outages.test_requests import FAR, path
from tests.outages.test_rules import add
from tests.settlement.drawn import resources
from tests.world import central, errors, outage_body

TRAIN = {
    "code": "TRAIN_1",
    "kind": "generation",
    "fuel": "gas",
    "capacity_mw": "500",
    "load_zone": "LZ_NORTH",
    "qse": "QALPHA",
    "effective_from": "2027-02-01",
    "is_combined_cycle": True,
    "units": [
        {"unit": "GT1", "type": "gas", "mw": "160"},
        {"unit": "GT2", "type": "gas", "mw": "160"},
        {"unit": "ST", "type": "steam", "mw": "180"},
    ],
    "configurations": [
        {"code": "TRAIN_1_A", "units": "GT1, ST", "lsl_mw": "100", "hsl_mw": "245"},
        {"code": "TRAIN_1_B", "units": "GT2, ST", "lsl_mw": "100", "hsl_mw": "240"},
        {"code": "TRAIN_1_C", "units": "GT1, GT2, ST", "lsl_mw": "200", "hsl_mw": "500"},
    ],
}


def mw_out(world, *hours, column="other_mw"):
    def at(hour):
        query = f"start=2027-{hour}:00&hours=1"
        rows = world.api("coordinator").rows(f"reports/outage-capacity/?{query}")
        return sum(Decimal(row[column]) for row in rows)

    return [at(hour) for hour in hours]


def last_note(world, outage):
    return world.api("coordinator").rows(f"{outage}history/")[-1]["note"]


def add_train(world):
    number = world.api("entity").create("registrations/", TRAIN)["id"]
    assert world.api("registrar").step(f"registrations/{number}/", "approve").status_code == 200


def test_new_mw_hold_from_now_and_every_report_follows_the_steps(world, clock):
    add(world, "generation,gas,40,LZ_WEST")
    api = world.api("entity")
    world.api("registrar").create("webhook-hosts/", {"origin": "https://hooks.example"})
    api.create("webhooks/", {"url": "https://hooks.example", "outages": True})
    api.create("feeds/", {"name": "Outages"})
    outage = path(world.outage("2027-02-01T03:00", 45, type="forced", resource="NEW_G1"))
    clock.move_to(central("2027-02-01T21:00"))
    changed = api.change(outage, available_mw="30").json()
    assert mw_out(world, "02-01T04", "02-01T20", "02-01T21", "02-02T23") == [40, 40, 10, 10]
    steps = [(each["start"][11:16], each["available_mw"]) for each in changed["steps"]]
    assert steps == [("03:00", "0"), ("21:00", "30")]
    assert "corrects" not in last_note(world, outage)

    deliveries.queue_due(now=central("2027-02-01T21:00"))
    events = [json.loads(each.body)["data"] for each in Delivery.objects.order_by("id")]
    assert [len(each["steps"]) for each in events] == [1, 2]
    calendar = (
        calendars.calendar(Feed.objects.get(), now=central("2027-02-01T21:00"))
        .decode()
        .replace("\r\n ", "")
    )
    assert "0 MW from 2027-02-01 03:00 CST\\, then 30 MW from 2027-02-01 21:00 CST" in calendar

    clock.move_to(central("2027-02-02T01:00"))
    api.step(outage, "complete")
    # 40 MW for 18 hours, and 10 MW for four.
    assert table(world, "outage-statistics", "month=2027-02")[-1]["Unplanned, MWh"] == "760"


def test_new_mw_may_hold_from_a_stated_time(world, clock):
    api = world.api("entity")
    outage = path(world.outage("2027-02-01T03:00", type="forced"))
    api.change(outage, available_mw="50", available_from="2027-02-01T06:30")
    assert "corrects the MW counted as out from 2027-02-01 07:00" in last_note(world, outage)
    early = api.change(outage, available_mw="60", available_from="2027-02-01T06:00")
    assert "available_from" in errors(early)
    api.change(outage, available_mw="120", available_from="2027-02-01T15:00")
    assert mw_out(world, "02-01T06", "02-01T07", "02-01T14", "02-01T15") == [200, 150, 150, 80]
    clock.move_to(central("2027-02-01T12:00"))
    done = api.step(outage, "complete").json()
    assert (done["available_mw"], len(done["steps"])) == ("50", 2)


def test_a_planned_outage_may_go_back_down_to_what_was_accepted(world, clock):
    api = world.api("entity")
    outage = path(world.outage(FAR, available_mw="50"))
    clock.move_to(central(FAR))
    api.step(outage, "start")
    for hour, mw, reply in (("08", "150", 200), ("09", "49", 400), ("09", "50", 200)):
        clock.move_to(central(f"2027-03-01T{hour}:00"))
        assert api.change(outage, available_mw=mw).status_code == reply
    assert mw_out(world, "03-01T07", "03-01T08", "03-01T09") == [150, 50, 150]


@pytest.mark.parametrize("who", ["entity", "coordinator"])
def test_a_forced_outage_on_the_wrong_unit_is_voided(world, who):
    outage = path(world.outage("2027-02-01T03:00", type="forced", reference="A"))
    api = world.api(who)
    assert "reason" in errors(api.step(outage, "void"))
    voided = api.step(outage, "void", reason="It was unit 2.").json()
    assert (voided["status"], voided["is_void"]) == ("cancelled", True)
    assert mw_out(world, "02-01T04", "02-01T12") == [0, 0]
    assert "It was unit 2. This corrects" in last_note(world, outage)
    other_side = "coordinator" if who == "entity" else "entity"
    assert any("Voided" in subject for subject in world.notices(other_side))
    assert api.step(outage, "void", reason="Again").status_code == 409
    assert world.outage("2027-02-01T03:00", type="forced", reference="A")["status"] == "active"


def test_a_forced_outages_times_are_corrected_with_a_reason(world):
    api = world.api("entity")
    outage = path(world.outage("2027-02-01T03:00", type="forced"))
    api.step(outage, "complete", at="2027-02-01T08:00")
    times = {"actual_start": "2027-02-01T01:00", "actual_end": "2027-02-01T05:00"}
    assert "reason" in errors(api.step(outage, "correct", **times))
    assert "actual_end" in errors(
        api.step(outage, "correct", actual_end="2027-02-01T02:00", reason="A")
    )
    assert api.step(outage, "correct", reason="The log was in UTC.", **times).status_code == 200
    assert mw_out(world, "02-01T00", "02-01T01", "02-01T04", "02-01T05") == [0, 200, 200, 0]
    entry = api.rows(f"{outage}history/")[-1]
    assert entry["note"].startswith("Corrected: The log was in UTC.")
    assert {(each["field"], each["old"][11:16]) for each in entry["changes"]} == {
        ("actual_start", "03:00"),
        ("actual_end", "08:00"),
    }


def test_a_correction_does_not_get_around_a_decision(world, clock):
    api = world.api("entity")
    outage = path(world.outage(FAR, available_mw="150"))
    clock.move_to(central(FAR))
    api.step(outage, "start")
    wider = {"actual_start": "2027-02-02T06:00", "available_mw": "0", "reason": "A"}
    assert set(errors(api.step(outage, "correct", **wider))) == {"actual_start", "available_mw"}
    assert world.api("coordinator").step(outage, "correct", **wider).status_code == 200


def test_voiding_a_forced_outage_puts_back_the_outage_that_was_to_start_early(world, clock):
    original = world.outage(FAR)
    clock.move_to(central("2027-02-28T06:00"))
    forced = world.outage("2027-02-28T05:00", type="forced")
    early = world.outage("2027-02-28T07:00", type="opportunity")
    world.api("entity").step(path(forced), "void", reason="A false alarm.")
    assert world.api("entity").read(path(early))["status"] == "cancelled"
    assert world.api("entity").read(path(original))["status"] == "accepted"


def test_statistics_count_overlapping_outages_once(world, clock):
    api = world.api("entity")
    planned = [path(world.outage("2027-02-20T06:00", 10)) for _ in range(2)]
    forced = [path(world.outage("2027-02-01T00:00", 5, type="forced")) for _ in range(2)]
    # January's covers the first two hours of those, and counts them in January.
    forced.append(path(world.outage("2027-01-31T22:00", 4, type="forced")))
    for outage, end in zip(forced, ("05:00", "05:00", "02:00"), strict=True):
        api.step(outage, "complete", at=f"2027-02-01T{end}")
    for moment, step in (("06:00", "start"), ("16:00", "complete")):
        clock.move_to(central(f"2027-02-20T{moment}"))
        for outage in planned:
            api.step(outage, step)
    total = table(world, "outage-statistics", "month=2027-02")[-1]
    assert [total[f"{name}, MWh"] for name in ("Planned", "Taken", "Unplanned")] == [
        "2000",
        "2000",
        "600",
    ]
    assert table(world, "outage-statistics", "month=2027-01")[-1]["Unplanned, MWh"] == "800"


@pytest.mark.parametrize("span", ["month", "quarter", "year"])
def test_the_timeline_hides_no_peak_and_labels_its_dates(world, span):
    world.outage("2027-03-20T13:00", 1, resource="RIVAL_G1", by="rival")
    world.outage("2027-03-20T13:00", 2, resource="ALPHA_W1")
    query = {"span": "" if span == "month" else span, "start": "2027-03-01"}
    chart = world.browser("coordinator").get("/outages/timeline/", query).context["chart"]
    [peak] = [each.tip for each in chart.columns if "Other Resources: 500" in each.tip]
    assert peak.startswith("2027-03-20 13:00 CDT\nIRR: 100")
    assert len(chart.x_ticks) >= 4
    gaps = [b.at - a.at for a, b in zip(chart.x_ticks, chart.x_ticks[1:], strict=False)]
    assert min(gaps) > 60


@pytest.mark.parametrize(("available", "flagged"), [("199", 0), ("180.1", 0), ("180", 1)])
def test_only_a_material_forced_derate_calls_for_a_second_look(world, available, flagged):
    add(world, "generation,gas,90,LZ_NORTH")
    world.outage("2027-02-12T06:00", resource="NEW_G1")
    forced = world.outage("2027-02-01T08:00", 14 * 24, type="forced", available_mw=available)
    staff = world.api("coordinator")
    assert len(staff.rows("outages/?attention=second_look")) == flagged
    world.api("entity").change(path(forced), available_mw="195")
    assert staff.rows("outages/?attention=second_look") == []


def test_units_of_a_train_take_out_the_configurations_that_need_them(world):
    add_train(world)
    api = world.api("entity")

    def body(unit, start):
        given = outage_body(start, 4, resource="TRAIN_1", unit=unit)
        del given["available_mw"]
        return given

    assert "GT1, GT2, ST" in errors(api.post("outages/", body("GT9", FAR)))["unit"]
    assert "unit" in errors(api.post("outages/", outage_body(FAR, unit="GT1")))
    first = api.create("outages/", body("gt1", "2027-03-01T06:00"))
    second = api.create("outages/", body("GT2", "2027-03-01T08:00"))
    assert [(each["unit"], each["available_mw"]) for each in (first, second)] == [
        ("GT1", "240"),
        ("GT2", "245"),
    ]
    # The steam turbine cannot run by itself.
    assert mw_out(world, "03-01T07", "03-01T08", "03-01T10") == [260, 500, 255]


def test_a_planned_units_new_equipment_outage_counts(world):
    world.load(resources(SOON_G1={"service": "planned", "capacity_mw": "120"}))
    world.outage(FAR, resource="SOON_G1", nature_of_work="NE", available_mw="20")
    assert mw_out(world, "03-01T06", column="new_equipment_mw") == [100]
    assert mw_out(world, "03-01T06") == [0]
