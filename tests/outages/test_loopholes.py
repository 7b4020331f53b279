"""Odd orders of steps, and what a participant could gain by them. ALPHA_G1 has 200 MW."""

from datetime import timedelta

import pytest

from outages.models import Outage
from outages.services import links, review
from registry.models import Resource
from tests.outages.test_entry import NO_WINDOW, as_file, fields_warned
from tests.outages.test_past_hours import add_train, mw_out
from tests.outages.test_planning import table
from tests.outages.test_reported import report, row
from tests.outages.test_requests import FAR, path
from tests.outages.test_rules import set_rule
from tests.outages.test_starts import register
from tests.world import NOW, central, errors, outage_body

EXTENSION = {"resource": "ALPHA_G1", "type": "unavoidable_extension", "nature_of_work": "OV"}


def started(world, clock, *args, **changes):
    outage = path(world.outage(FAR, *args, **changes))
    clock.move_to(central(FAR))
    assert world.api("entity").step(outage, "start").status_code == 200
    return outage


def test_an_extension_that_has_begun_takes_a_later_return_date(world, clock):
    api = world.api("entity")
    started(world, clock, available_mw="150")
    body = EXTENSION | {"planned_end": "2027-03-05T06:00"}
    assert "available_mw" in errors(api.post("outages/", body | {"available_mw": "0"}))
    extension = path(api.create("outages/", body | {"available_mw": "150"}))
    clock.move_to(now := central("2027-03-04T06:00"))
    links.begin_extensions(now=now)
    assert api.change(extension, planned_end="2027-03-09T06:00").status_code == 200


def test_voiding_an_extension_puts_back_the_outage_that_it_ended(world, clock):
    api = world.api("entity")
    first = started(world, clock, 240)
    clock.move_to(central("2027-03-02T06:00"))
    body = EXTENSION | {"available_mw": "0", "planned_end": "2027-03-20T06:00"}
    assert "actual_start" in errors(api.post("outages/", body | {"actual_start": FAR}))
    extension = api.create("outages/", body | {"actual_start": "2027-03-02T06:00"})
    api.step(path(extension), "void", reason="Too soon.")
    assert api.read(first)["status"] == "active"
    assert mw_out(world, "03-05T00", "03-12T00") == [200, 0]


def test_nobody_changes_the_hours_of_another_companys_days(world):
    outage = path(world.outage("2027-01-10T08:00", 900, type="forced"))
    register(world, "2027-02-01", qse="RIVAL")
    former = world.api("qse")
    incoming = world.api("rival")
    assert "resource" in errors(
        former.post("outages/", outage_body("2027-01-31T23:00", 900, type="forced"))
    )
    assert incoming.step(outage, "void", reason="No").status_code == 403
    assert "at" in errors(incoming.step(outage, "complete", at="2027-01-10T08:01"))
    assert "available_mw" in errors(
        incoming.step(outage, "correct", available_mw="199", reason="No")
    )
    assert mw_out(world, "01-15T00") == [200]
    ended = world.api("coordinator").step(
        outage, "correct", actual_end="2027-01-12T00:00", reason="Logged"
    )
    assert ended.json()["status"] == "completed"


def test_only_a_coordinator_voids_ercots_own_record_and_a_reload_respects_it(world):
    world.load(report(row(end="01-11 00:00")))
    outage = f"outages/{Outage.objects.get().pk}/"
    assert world.api("entity").step(outage, "void", reason="No").status_code == 403
    world.api("coordinator").step(outage, "void", reason="Another unit's.")
    world.load(report(row(end="01-12 00:00")))
    assert mw_out(world, "01-10T12") == [0]


def test_an_outage_whose_start_was_never_recorded_keeps_its_past_hours(world, clock):
    api = world.api("entity")
    outage = path(world.outage(FAR, 240, available_mw="190"))
    clock.move_to(central("2027-03-04T06:00"))
    api.change(outage, available_mw="100")
    world.api("coordinator").step(outage, "approve")
    clock.move_to(central("2027-03-05T06:00"))
    api.change(outage, type="maintenance_1", available_mw="0")
    assert mw_out(world, "03-02T04", "03-04T06", "03-05T06") == [10, 100, 200]
    clock.move_to(central("2027-06-04T06:00"))
    assert "planned_end" in errors(api.change(outage, planned_end="2027-06-01T06:00"))


def test_the_earliest_start_is_fixed_once_it_has_begun(world, clock):
    outage = started(world, clock)
    assert "earliest_start" in errors(
        world.api("entity").change(outage, earliest_start="2027-02-10T06:00")
    )


def test_approving_another_change_clears_no_early_start(world, clock):
    api = world.api("entity")
    outage = path(world.outage("2027-02-10T09:00", earliest_start="2027-02-02T12:00"))
    clock.move_to(central("2027-02-02T12:00"))
    asked = api.change(outage, planned_end="2027-02-12T08:00", primary_phone="512-555-0199").json()
    assert (asked["primary_phone"], fields_warned(asked)) == ("512-555-0199", ["earliest_start"])
    world.api("coordinator").step(outage, "approve")
    assert "at" in errors(api.step(outage, "start"))


def test_the_window_does_not_get_around_the_daily_limit(world, clock):
    set_rule(world, "NPRR1108", "1")
    set_rule(world, "PLANNED_OUTAGE_LIMIT_MW", "50", "2027-06-01")
    api = world.api("entity")
    outage = path(world.outage("2027-05-30T06:00", 24, latest_end="2027-06-29T06:00"))
    assert world.api("coordinator").step(outage, "approve").status_code == 200
    clock.move_to(central("2027-06-02T06:00"))
    assert "over the limit" in errors(api.step(outage, "start"))["at"]
    api.step(outage, "start", at="2027-05-30T06:00")
    assert api.change(outage, planned_end="2027-06-29T06:00").json()["answer_due_at"]
    assert world.api("coordinator").step(outage, "approve").status_code == 409
    assert api.step(outage, "take-back").json()["answer_due_at"] is None


def test_mw_that_come_back_before_their_stated_time_hold_from_now(world):
    api = world.api("entity")
    outage = path(world.outage("2027-02-01T03:00", type="forced"))
    later = api.change(outage, available_mw="100", available_from="2027-02-02T12:00").json()
    assert later["available_mw"] == "0"
    assert len(api.change(outage, available_mw="0", description="Same").json()["steps"]) == 2
    api.change(outage, available_mw="100")
    assert mw_out(world, "02-01T08", "02-01T09") == [200, 100]


def test_a_stated_time_far_back_is_told_to_coordinators(world):
    api = world.api("entity")
    outage = path(world.outage("2027-01-28T03:00", 200, type="forced"))
    assert "available_from" in errors(
        api.change(outage, available_mw="199", available_from="2027-01-28T03:00")
    )
    api.change(outage, available_mw="199", available_from="2027-01-28T03:01")
    assert any("Past hours were corrected" in each for each in world.notices("coordinator"))


def test_a_late_start_rewrites_neither_the_plan_nor_its_statistics(world, clock):
    api = world.api("entity")
    plan = {"outages": [outage_body(FAR, 24, latest_end="2027-03-08T06:00", reference="A")]}
    outage = path(api.create("outage-plans/", plan)["outages"][0])
    clock.move_to(central("2027-03-05T06:00"))
    api.step(outage, "start")
    assert api.create("outage-plans/", plan)["outages"][0]["result"] == "unchanged"
    clock.move_to(central("2027-03-06T06:00"))
    api.step(outage, "complete")
    total = table(world, "outage-statistics", "month=2027-03")[-1]
    assert (total["Planned, MWh"], total["Taken, MWh"], total["Back late"]) == ("4800", "4800", "1")


def test_an_opportunity_outage_starts_early_only_on_a_real_forced_outage(world, clock):
    api = world.api("entity")
    world.outage(FAR)
    clock.move_to(central("2027-02-27T07:00"))
    forced = path(world.outage("2027-02-27T06:58", type="forced"))
    early = path(world.outage("2027-02-27T07:00", type="opportunity"))
    api.step(forced, "complete")
    clock.move_to(central("2027-02-28T07:00"))
    assert api.step(early, "start").status_code == 409
    assert api.step(early, "start", at="2027-02-27T07:05").status_code == 200
    assert api.step(forced, "void", reason="No").status_code == 403
    assert api.step(forced, "correct", available_mw="199", reason="No").status_code == 403


def test_rows_of_the_first_release_are_reviewed_and_warned_of(world, clock):
    world.outage(FAR, 24, available_mw="190")
    clock.move_to(now := central("2027-02-28T06:00"))
    world.outage("2027-02-28T05:00", type="forced")
    early = world.outage("2027-02-28T07:00", 24, type="opportunity", available_mw="190")
    far = central("2072-02-28T07:00")
    Outage.objects.filter(pk=early["id"]).update(available_mw=0, planned_end=far, latest_end=far)
    review.sweep(now=now)
    stored = world.api("coordinator").read(path(early))
    assert (stored["status"], fields_warned(stored)) == ("received", ["planned_end"])


def test_a_withdrawn_outage_that_is_sent_again_is_brought_to_the_coordinators(world):
    world.api("coordinator").step(path(world.outage(FAR)), "withdraw", reason="Short")
    again = world.outage(FAR)
    assert "ERCOT has withdrawn" in again["warnings"][0]["message"]
    assert f"Accepted with a warning: Outage {again['id']}: ALPHA_G1" in world.notices(
        "coordinator"
    )


@pytest.mark.parametrize("start", ["2027-03-14T03:00", "2027-11-07T01:15-06:00"])
def test_a_short_outage_keeps_its_length_across_a_clock_change(world, start):
    outage = world.outage(FAR, 0.5, earliest_start="2027-03-01T05:30")
    assert (
        world.api("entity").step(path(outage), "reschedule", planned_start=start).status_code == 200
    )
    moved = Outage.objects.get()
    assert moved.planned_end - moved.planned_start == timedelta(minutes=30)
    assert moved.planned_start - moved.earliest_start == timedelta(minutes=30)


def test_a_new_contract_holds_an_outage_for_as_long_as_its_window_is_open(world, clock):
    api = world.api("entity")
    late = path(world.outage("2027-02-20T06:00", 24, latest_end="2027-03-25T06:00"))
    running = started(world, clock, latest_end="2027-03-25T06:00")
    register(world, "2027-03-05", reliability="rmr")
    assert api.step(late, "start").status_code == 409
    assert api.change(running, planned_end="2027-03-04T06:00").json()["answer_due_at"] is None
    assert api.change(running, planned_end="2027-03-06T06:00").json()["answer_due_at"]


def test_a_change_of_an_active_outage_is_not_approved_after_its_end(world, clock):
    api = world.api("entity")
    outage = path(world.outage(FAR, latest_end="2027-03-08T06:00"))
    clock.move_to(central(FAR))
    api.change(outage, planned_end="2027-03-01T12:00")
    api.step(outage, "start")
    clock.move_to(central("2027-03-02T06:00"))
    assert world.api("coordinator").step(outage, "approve").status_code == 409


@pytest.mark.parametrize(("hours", "available"), [(900, "499"), (0.5, "0")])
def test_a_trivial_or_barely_overdue_outage_is_no_cause_to_withdraw(world, hours, available):
    changes = {"type": "forced", "resource": "RIVAL_G1", "available_mw": available}
    cause = world.outage("2027-02-01T08:00", hours, by="rival", **changes)["id"]
    reply = world.api("coordinator").step(
        path(world.outage(FAR)), "withdraw", reason="A", cause=cause
    )
    assert "cause" in errors(reply)


def test_an_incoming_qses_plan_does_not_meet_the_entitys_duty_yet(world):
    register(world, "2027-09-01", qse="RIVAL")
    world.api("rival").create("outage-plans/", {"outages": [outage_body("2027-10-01T06:00")]})
    assert world.api("entity").rows("outage-plans/due/")[0]["is_late"]


def test_a_start_or_a_return_on_the_wrong_outage_is_undone(world, clock):
    api = world.api("entity")
    outage = started(world, clock)
    clock.move_to(central("2027-03-01T07:00"))
    api.step(outage, "complete")
    assert (
        api.step(outage, "correct", is_still_out=True, reason="Unit 2").json()["status"] == "active"
    )
    undone = api.step(outage, "void", reason="Unit 2").json()
    assert (undone["status"], undone["actual_start"], undone["is_void"]) == (
        "accepted",
        None,
        False,
    )


def test_more_mw_than_a_train_can_give_without_its_unit_get_a_warning(world):
    add_train(world)
    outage = world.outage(FAR, resource="TRAIN_1", unit="st", available_mw="245")
    assert "only 0 MW" in outage["warnings"][0]["message"]
    changed = world.api("entity").change(path(outage), unit="st", available_mw="0")
    assert changed.json()["warnings"] == []


def test_editing_a_date_in_the_template_keeps_its_hour(world):
    world.load(as_file(NO_WINDOW), by="entity")
    template = world.browser("entity").get("/outages/plan/?export=csv").getvalue()
    world.load(template.replace(b"2027-03-", b"2027-07-"), by="entity")
    assert Outage.objects.get().planned_start == central("2027-07-01T06:00")


def test_the_trip_form_hands_what_was_typed_to_the_full_one(world):
    page = world.browser("entity")
    resource = Resource.objects.get(code="ALPHA_G1")
    typed = {"full": "", "resource": resource.pk, "available_mw": "30", "nature_of_work": "EF"}
    form = page.post("/outages/trip/", typed, follow=True).context["form"]
    shown = [form[name].value() for name in ("resource", "type", "available_mw", "nature_of_work")]
    assert shown == [resource.pk, "forced", "30", "EF"]
    assert form.initial["actual_start"] == NOW


def test_a_slip_in_a_correction_loses_no_step(world):
    api = world.api("entity")
    outage = path(world.outage("2027-02-01T03:00", type="forced"))
    api.change(outage, available_mw="30", available_from="2027-02-01T07:00")
    slip = api.step(outage, "correct", actual_start="2027-02-01T08:00", reason="Typo")
    assert "actual_start" in errors(slip)
    assert mw_out(world, "02-01T04", "02-01T08") == [200, 170]


def test_what_a_plan_leaves_out_is_canceled_on_its_page(world):
    dropped, kept = (world.outage(f"2027-0{month}-01T06:00")["id"] for month in (4, 5))
    world.load(as_file(NO_WINDOW), by="entity")
    page = world.browser("entity")
    assert [each.pk for each in page.get("/outages/plan/").context["left_out"]] == [dropped, kept]
    page.post("/outages/plan/", {"cancel": "", "outage": [dropped]})
    assert list(Outage.objects.filter(status="cancelled").values_list("pk", flat=True)) == [dropped]


def test_the_queue_gives_the_mw_out_and_what_a_change_asks_for(world, clock):
    outage = started(world, clock, available_mw="45")
    world.api("entity").change(outage, latest_end="2027-04-10T06:00")
    [row] = world.browser("coordinator").get("/outages/queue/").context["table"].rows
    assert row.get_cell("mw_out") == "155"
    assert "run as late as 2027-04-10 06:00" in row.get_cell("request")


def test_an_opportunity_outage_whose_ground_and_start_are_voided_gives_way(world, clock):
    api = world.api("entity")
    original = path(world.outage(FAR))
    clock.move_to(central("2027-02-28T06:00"))
    forced = path(world.outage("2027-02-28T06:00", type="forced"))
    early = path(world.outage("2027-02-28T06:00", type="opportunity"))
    api.step(early, "start")
    world.api("coordinator").step(forced, "void", reason="A false alarm.")
    assert api.step(early, "void", reason="It never left.").json()["status"] == "cancelled"
    assert api.read(original)["status"] == "accepted"
