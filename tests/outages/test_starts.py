"""When an Outage may start, run and be decided. The clock stands at 09:00 on Monday 2027-02-01."""

import pytest

from outages.models import Outage
from tests.outages.test_requests import FAR, NEAR, path
from tests.outages.test_rules import HEADER
from tests.world import central, errors, outage_body

NINE_DAYS = "2027-02-10T09:00"


def register(world, day, **changes):
    """A new version of ALPHA_G1 from the day."""
    row = dict(
        zip(
            HEADER.split(","),
            ["ALPHA_G1", "ALPHA", "QALPHA", "generation", "gas", "200", "LZ_NORTH"],
            strict=True,
        )
    )
    row |= {"effective_from": day} | changes
    world.load(f"{','.join(row)}\n{','.join(row.values())}")


@pytest.mark.parametrize("earliest", ["2027-02-01T09:00", "2027-01-12T09:00"])
def test_eight_days_notice_holds_for_the_real_start_too(world, clock, earliest):
    api = world.api("entity")
    outage = world.outage(NINE_DAYS, earliest_start=earliest)
    assert outage["status"] == "accepted"
    assert [each["field"] for each in outage["warnings"]] == ["earliest_start"]
    assert "coordinator" in errors(api.step(path(outage), "start", at=earliest))["at"]
    clock.move_to(central("2027-02-09T12:00"))
    assert "coordinator" in errors(api.step(path(outage), "start", at="2027-02-09T09:00"))["at"]
    assert api.step(path(outage), "start", at="2027-02-09T09:01").json()["status"] == "active"


def test_an_outage_that_the_first_release_accepted_is_held_to_its_notice(world):
    outage = world.outage(NINE_DAYS, earliest_start="2027-02-01T09:00")
    Outage.objects.update(cleared_from=None)
    assert "coordinator" in errors(world.api("entity").step(path(outage), "start"))["at"]


def test_a_coordinator_clears_an_early_start_but_no_hour_before_the_approval(world, clock):
    api = world.api("entity")
    outage = path(world.outage(NINE_DAYS, earliest_start="2027-01-12T09:00"))
    assert api.step(outage, "reschedule", planned_start="2027-02-01T10:00").json()["answer_due_at"]
    clock.move_to(central("2027-02-01T12:30"))
    approved = world.api("coordinator").step(outage, "approve").json()
    assert approved["planned_end"].startswith("2027-02-03T10:00")
    assert approved["steps"][0]["start"].startswith("2027-02-01T12:30")
    assert "at" in errors(api.step(outage, "start", at="2027-02-01T12:29"))
    assert api.step(outage, "start").json()["status"] == "active"


def test_an_opportunity_outage_is_no_deeper_and_ends_no_later(world, clock):
    api = world.api("entity")
    world.outage(FAR, 24, available_mw="190")
    clock.move_to(central("2027-02-28T06:00"))
    world.outage("2027-02-28T05:00", type="forced")
    early = outage_body("2027-02-28T07:00", 24, type="opportunity", available_mw="190")
    far_end = "2027-05-29T07:00"
    for name, value in (("available_mw", "0"), ("latest_end", far_end)):
        assert set(errors(api.post("outages/", early | {name: value}))) == {name}
    taken = path(api.create("outages/", early))
    for name, value in (("available_mw", "0"), ("planned_end", far_end), ("latest_end", far_end)):
        assert name in errors(api.change(taken, **{name: value}))
    assert api.change(taken, planned_end="2027-03-02T06:00").json()["status"] == "accepted"
    clock.move_to(central("2027-02-28T07:00"))
    assert api.step(taken, "start").status_code == 200
    assert "latest_end" in errors(api.change(taken, latest_end=far_end))


@pytest.mark.parametrize(
    ("change", "still_waits"),
    [({"planned_start": "2027-03-02T06:00"}, False), ({"planned_end": "2027-03-05T06:00"}, True)],
)
def test_a_waiting_change_does_not_block_the_accepted_start(world, clock, change, still_waits):
    api = world.api("entity")
    outage = path(world.outage(FAR))
    clock.move_to(central("2027-02-28T06:00"))
    assert api.change(outage, **change).json()["requested_change"]
    clock.move_to(central(FAR))
    started = api.step(outage, "start").json()
    assert (started["status"], started["planned_end"][:10]) == ("active", "2027-03-03")
    assert bool(started["answer_due_at"]) is still_waits
    if still_waits:
        approved = world.api("coordinator").step(outage, "approve").json()
        assert (approved["status"], approved["planned_end"][:10]) == ("active", "2027-03-05")


def test_an_active_outage_runs_to_its_latest_end_and_no_further_without_approval(world, clock):
    api = world.api("entity")
    outage = path(world.outage(FAR, latest_end="2027-03-05T06:00"))
    clock.move_to(central(FAR))
    api.step(outage, "start")
    assert "planned_end" in errors(api.change(outage, planned_end="2027-03-05T06:01"))
    assert api.change(outage, planned_end="2027-03-05T06:00").json()["answer_due_at"] is None
    assert (
        api.change(outage, planned_end="2027-03-02T06:00").json()["latest_end"][:10] == "2027-03-05"
    )
    assert api.change(outage, latest_end="2027-04-01T06:00").json()["answer_due_at"]
    assert "planned_end" in errors(api.change(outage, planned_end="2027-04-01T06:00"))
    world.api("coordinator").step(outage, "approve")
    assert api.change(outage, planned_end="2027-04-01T06:00").status_code == 200


def test_a_wider_window_within_eight_days_waits(world, clock):
    outage = path(world.outage(FAR))
    clock.move_to(central("2027-02-28T06:00"))
    asked = world.api("entity").change(outage, latest_end="2027-06-01T06:00").json()
    assert (asked["latest_end"][:10], bool(asked["answer_due_at"])) == ("2027-03-03", True)


def test_a_late_start_within_the_window_keeps_its_length(world, clock):
    outage = path(world.outage(FAR, 24, latest_end="2027-03-06T06:00"))
    clock.move_to(central("2027-03-03T08:00"))
    assert (
        world.api("entity").step(outage, "start").json()["planned_end"][:16] == "2027-03-04T08:00"
    )


def test_a_withdrawn_outages_extension_never_starts(world, clock):
    first = path(world.outage(FAR))
    clock.move_to(central("2027-03-01T07:00"))
    body = {"resource": "ALPHA_G1", "type": "unavoidable_extension", "available_mw": "0"}
    body |= {"nature_of_work": "OV", "planned_end": "2027-03-09T06:00"}
    extension = path(world.api("entity").create("outages/", body))
    world.api("coordinator").step(first, "withdraw", reason="Reserves are short.")
    assert world.api("entity").read(extension)["status"] == "cancelled"
    # As the first release would have left it.
    Outage.objects.filter(type="unavoidable_extension").update(status="accepted")
    clock.move_to(central("2027-03-03T07:00"))
    assert world.api("entity").step(extension, "start").status_code == 409
    world.work()
    assert world.api("entity").read(extension)["status"] == "cancelled"


def test_a_request_cannot_be_approved_after_its_end_and_leaves_the_queue(world, clock):
    outage = path(world.outage(NEAR))
    staff = world.api("coordinator")
    clock.move_to(central("2027-02-07T06:00"))
    assert staff.step(outage, "approve").status_code == 409
    world.work()
    assert staff.read(outage)["status"] == "cancelled"
    assert staff.rows("outages/?attention=waiting") == []
    assert any("Lapsed" in subject for subject in world.notices("entity"))


@pytest.mark.parametrize(
    ("kind", "start", "reply"),
    [
        ("maintenance_1", "2027-02-01T09:00", 200),
        ("maintenance_1", "2027-02-02T09:01", 409),
        ("maintenance_2", "2027-02-01T09:00", 409),
    ],
)
def test_an_rmr_unit_may_leave_service_at_once_for_level_one(world, kind, start, reply):
    outage = world.outage(start, resource="ALPHA_R1", type=kind)
    assert outage["status"] == "received"
    started = world.api("entity").step(path(outage), "start")
    assert started.status_code == reply
    if reply == 200:
        assert started.json()["decision"]["section"] == "3.1.4.5(5)"
        assert started.json()["answer_due_at"] is None
        assert any("urgent" in subject for subject in world.notices("coordinator"))


def test_a_reliability_contract_on_any_day_of_the_window_makes_it_wait(world):
    register(world, "2027-03-04", reliability="rmr")
    assert world.outage(FAR, 66)["status"] == "accepted"
    assert world.outage(FAR, 67)["status"] == "received"
    assert world.outage(FAR, 24, latest_end="2027-03-05T00:00")["status"] == "received"


def test_a_later_contract_sends_an_accepted_outage_back_to_the_queue(world):
    before = path(world.outage("2027-02-20T06:00"))
    during = path(world.outage(FAR))
    register(world, "2027-03-02", reliability="black_start")
    api = world.api("entity")
    assert (api.read(before)["status"], api.read(during)["status"]) == ("accepted", "received")


def test_retiring_a_resource_cancels_its_later_outages(world):
    before = path(world.outage("2027-02-20T06:00"))
    after = path(world.outage(FAR))
    register(world, "2027-02-25", service="retired")
    api = world.api("entity")
    assert (api.read(before)["status"], api.read(after)["status"]) == ("accepted", "cancelled")
    assert "retired from 2027-02-25" in api.read(after)["decision"]["reason"]


def test_a_withdrawal_names_its_cause_or_is_recorded_as_outside_the_protocols(world):
    staff = world.api("coordinator")
    first, second, third = (path(world.outage(FAR)) for _ in range(3))
    short = world.outage("2027-02-01T08:00", 5, type="forced", resource="RIVAL_G1", by="rival")
    long = world.outage("2027-02-01T08:00", 900, type="forced", resource="RIVAL_G1", by="rival")
    assert "cause" in errors(staff.step(first, "withdraw", reason="Short", cause=short["id"]))
    assert "emergency" in errors(staff.step(first, "withdraw", reason="Short", emergency=1))
    decision = staff.step(first, "withdraw", reason="Short", cause=long["id"]).json()["decision"]
    assert decision["section"] == "3.1.4.5(2)"
    assert f"Outage {long['id']}" in decision["reason"] and "RIVAL" not in decision["reason"]
    decision = staff.step(second, "withdraw", reason="Short").json()["decision"]
    assert decision["section"] == "Outside 3.1.4.5(2)"

    page = world.browser("coordinator")
    typed = {"version": 1, "reason": "Short"}
    assert "behind_it" in page.post(f"/{third}withdraw/", typed).context["form"].errors
    event = {"kind": "eea_1", "began_at": "2027-02-01T08:30"}
    number = world.api("operator").create("grid-events/", event)["id"]
    page.post(f"/{third}withdraw/", typed | {"behind_it": f"emergency:{number}"})
    withdrawn = staff.read(third)
    assert (withdrawn["withdrawn_for_emergency"], withdrawn["status"]) == (number, "withdrawn")
    assert "EEA Level 1" in withdrawn["decision"]["reason"]


def test_an_incoming_qse_sees_an_active_outage_only_once_it_reaches_its_days(world, clock):
    def seen():
        return [each["id"] for each in world.api("rival").rows("outages/?ordering=id")]

    register(world, "2027-04-01", qse="RIVAL")
    short = world.outage("2027-02-01T08:00", type="forced", planned_end="2027-04-01T00:00")
    long = world.outage("2027-02-01T08:00", type="forced", planned_end="2027-04-01T00:01")
    assert seen() == []
    assert world.api("rival").get(path(short)).status_code == 404
    early = outage_body("2027-04-01T06:00", type="maintenance_3", earliest_start="2027-02-01T09:00")
    early = world.api("rival").create("outages/", early)
    assert "represent" in errors(world.api("rival").step(path(early), "start"))["at"]
    clock.move_to(central("2027-03-25T00:00"))
    assert seen() == [long["id"], early["id"]]
    clock.move_to(central("2027-04-01T00:00"))  # The short one is overdue, and so still out.
    assert seen() == [short["id"], long["id"], early["id"]]


def test_renaming_a_resource_does_not_clear_a_late_plan(world):
    header = f"{HEADER},name,effective_from"
    world.load(f"{header}\nRIVAL_G1,RIVAL,RIVAL,generation,coal,500,LZ_HOUSTON,Renamed,2027-02-01")
    [duty] = world.api("rival").rows("outage-plans/due/")
    assert (duty["due_on"], duty["is_late"]) == ("2011-01-01", True)
