"""e-Tags are approved within limits, cut last in, first out, and cannot be gamed (4.4.4)."""

from datetime import date

import pytest

from tests.operations.tie_market import (
    DAY,
    add_limit,
    block,
    finals,
    list_tie,
    notice_body,
    path,
    send,
    switch_on,
    tag_body,
)
from tests.world import central, errors

NOTICES = "curtailment-notices/"


@pytest.fixture
def tie(world):
    return list_tie(world)[0]


def test_a_tag_passes_whole_or_not_at_all_and_shows_its_working(world, tie):
    first = send(world, "A", 500)
    assert (first["status"], first["ruc"], first["final_mwh"]) == ("approved", "DRUC", "500")
    body = tag_body("B", [block(100), block(50, "11:00", "12:00")])
    assert world.api("rival").post("e-tags/preview/", body).json()["passes"]
    denied = send(world, "B", [block(101, end="10:15"), block(50, "11:00", "12:00")], by="rival")
    assert (denied["status"], denied["final"]) == ("denied", [])
    assert denied["working"] == (
        "10:00 to 10:15: 101 MW and 500 MW on other e-Tags make a net import of 601 MW, "
        "over the limit of 600 MW (physical capacity, 4.4.4(5))."
    )
    assert world.notices("rival") == [f"e-Tag B for {DAY} was denied"]
    at_ten = world.api("rival").read(f"dc-ties/{tie['id']}/day/?day={DAY}")["intervals"][40]
    assert (at_ten["import_room_mw"], at_ten["export_room_mw"]) == ("100", "1100")
    assert (at_ten["cop_status"], at_ten["cop_hsl_mw"], at_ten["cop_lsl_mw"]) == (
        "ON",
        "500",
        "500",
    )


def test_a_tie_with_no_capacity_has_no_room(world):
    world.api("operator").create("dc-ties/", {"code": "DC_E"})
    add_limit(world, "neighbor", import_mw=500)
    assert "DC_E has no import capacity entered" in send(world, "A", 1)["working"]


def test_a_preview_cuts_nothing_and_a_notice_closes_only_its_direction(world, tie):
    operator = world.api("operator")
    send(world, "A", 300)
    send(world, "B", 250, by="rival")
    body = notice_body(limit_mw="200")
    planned = operator.post(f"{NOTICES}preview/", body).json()
    assert [(cut["code"], cut["after_mw"]) for cut in planned["cuts"]] == [("B", "0"), ("A", "200")]
    assert finals(world) == {"A": ["300"], "B": ["250"]}
    notice = f"{NOTICES}{operator.create(NOTICES, body)['id']}/"
    assert operator.rows(f"{notice}cuts/") == planned["cuts"]
    assert [cut["code"] for cut in world.api("qse").rows(f"{notice}cuts/")] == ["A"]
    assert f"e-Tag B for {DAY} was curtailed" in world.notices("rival")
    assert "is in effect (4.4.4(5))" in send(world, "C", 1)["working"]
    assert send(world, "D", 1, "export")["status"] == "approved"
    assert operator.step(notice, "end", reason="Repaired.").status_code == 200
    assert send(world, "C", 1)["status"] == "approved"


@pytest.mark.parametrize(
    ("mw", "left"), [(99, {"A": ["99"], "B": ["51"]}), (101, {"A": ["50"], "B": ["100"]})]
)
def test_only_a_change_that_adds_no_mw_keeps_its_place(world, tie, mw, left):
    first = send(world, "A", 100)
    send(world, "B", 100, by="rival")
    assert world.api("qse").change(path(first), profile=[block(mw)]).status_code == 200
    world.api("operator").create(NOTICES, notice_body(limit_mw="150"))
    assert finals(world) == left


def test_a_change_neither_undoes_a_cut_nor_moves_a_tag(world, tie):
    qse = world.api("qse")
    tag = path(send(world, "A", 300))
    world.api("operator").create(NOTICES, notice_body(limit_mw="100"))
    assert qse.change(tag, profile=[block(299)]).json()["final"] == [block(100)]
    assert "is in effect" in errors(qse.change(tag, profile=[block(300)]))["profile"]
    moved = qse.change(tag, direction="export", operating_day="2027-02-03", ramp_minutes=1)
    assert errors(moved).keys() == {"direction", "operating_day", "ramp_minutes"}


def test_canceling_a_counterflow_cuts_what_leaned_on_it(world, tie):
    send(world, "A", 600, by="rival")
    phantom = send(world, "B", 200, "export")
    send(world, "C", 200)
    assert world.api("qse").step(path(phantom), "cancel").json()["status"] == "canceled"
    assert finals(world) == {"A": ["600"], "C": []}


def test_hoarded_room_is_limited_and_its_release_is_announced(world, tie):
    far = world.api("qse").post("e-tags/", tag_body("FAR", 600, day=date(2027, 3, 5)))
    assert "through 2027-03-04" in errors(far)["operating_day"]
    hoard = send(world, "A", 600)
    send(world, "B", 10, by="rival")
    world.api("qse").step(path(hoard), "cancel")
    assert f"Room to import over DC_E has opened on {DAY}" in world.notices("rival")
    assert "QALPHA gave up room on DC_E that others were denied" in world.notices("operator")


def test_a_qse_cannot_touch_intervals_that_have_begun_or_tag_for_another(world, tie, clock):
    tag = path(send(world, "A", 100))
    clock.move_to(central(f"{DAY}T10:20"))
    qse = world.api("qse")
    assert "10:00 to 10:30 has begun" in errors(qse.change(tag, profile=[block(50)]))["profile"]
    assert errors(qse.post("e-tags/", tag_body("B", 5, qse="RIVAL"))).keys() == {"profile", "qse"}
    canceled = qse.step(tag, "cancel").json()
    assert (canceled["status"], canceled["final"]) == ("approved", [block(100, end="10:30")])
    assert qse.step(tag, "cancel").status_code == 409
    world.api("operator").create(NOTICES, notice_body(limit_mw="0"))
    assert finals(world) == {"A": ["100"]}


def test_a_waiting_tag_holds_room_but_makes_none(world, clock):
    list_tie(world, approval_minutes=20)
    operator = world.api("operator")
    first = send(world, "A", 600)
    counterflow = send(world, "B", 100, "export")
    assert (first["status"], finals(world)) == ("submitted", {})
    assert send(world, "C", 1)["status"] == "denied"
    assert operator.step(path(counterflow), "deny", reason="No path.").json()["status"] == "denied"
    clock.move_to(central("2027-02-01T09:20"))
    assert operator.step(path(first), "deny", reason="Too late.").status_code == 409
    world.work()
    assert finals(world) == {"A": ["600"]}


def test_a_waiting_change_is_checked_again_and_leaves_the_tag_standing(world):
    list_tie(world, approval_minutes=20)
    operator = world.api("operator")
    tag = path(send(world, "A", 100))
    operator.step(tag, "confirm")
    assert world.api("qse").change(tag, profile=[block(400)]).json()["pending"] == [block(400)]
    add_limit(world, "outage", import_mw=300)
    decided = operator.step(tag, "confirm").json()
    assert (decided["status"], decided["final"], decided["pending"]) == (
        "approved",
        [block(100)],
        [],
    )


def test_exports_are_cut_for_no_listed_cause_only_briefly_and_late(world, tie, clock):
    body = notice_body(cause="other", direction="export")
    clock.move_to(central(f"{DAY}T08:59"))
    operator = world.api("operator")
    assert "Adjustment Period" in errors(operator.post(NOTICES, body))["cause"]
    clock.move_to(central(f"{DAY}T09:00"))
    operator.create(NOTICES, body)
    clock.move_to(central(f"{DAY}T10:30"))
    following = body | {"starts_at": f"{DAY}T11:00", "ends_at": f"{DAY}T11:15"}
    assert "over an hour" in errors(operator.post(NOTICES, following))["cause"]
    operator.create(NOTICES, following | {"cause": "reliability"})


def test_a_frequency_limit_binds_only_under_nprr1034(world, tie):
    operator = world.api("operator")
    add_limit(world, "frequency", import_mw=250)
    assert send(world, "A", 300)["status"] == "approved"
    assert "NPRR1034" in errors(operator.post(NOTICES, notice_body(cause="frequency")))["cause"]
    switch_on(world, "NPRR1034")
    assert "DC_E imports" in world.browser("operator").get("/").text
    operator.create(NOTICES, notice_body(cause="frequency"))
    assert finals(world) == {"A": ["250"]}


def test_the_second_tag_is_cut_to_100_or_resubmitted_at_25_minutes(world, tie):
    list_tie(world, "DC_R", 300)
    add_limit(world, "ramp", tie=None, ramp_mw_per_minute=30)
    send(world, "A", 200)
    send(world, "B", 250, tie="DC_R")
    switch_on(world, "NPRR999")
    notice = notice_body(cause="ramp", tie=None, direction="")
    world.api("operator").create(NOTICES, notice)
    # The same ramp comes again as the e-Tags end.
    assert finals(world) == {"A": ["200"], "B": ["100", "250", "100"]}

    later = date(2027, 2, 3)
    send(world, "C", 200, day=later)
    assert "A ramp of 25 minutes would fit." in send(world, "D", 250, day=later)["working"]
    assert send(world, "D", 250, day=later, ramp_minutes=24)["status"] == "denied"
    assert send(world, "D", 250, day=later, ramp_minutes=25)["status"] == "approved"


def test_the_forms_show_room_and_cuts_before_anything_is_sent(world, tie):
    send(world, "A", 500, by="rival")
    form = {
        **{"code": "b", "tie": tie["id"], "direction": "import", "operating_day": DAY},
        **{"ramp_minutes": 10, "profile-start": "10:00", "profile-end": "11:00", "profile-mw": 101},
    }
    qse = world.browser("qse")
    preview = qse.post("/e-tags/new/", form, headers={"HX-Request": "true"}).text
    assert "It will be denied" in preview and ">100<" in preview
    page = qse.post("/e-tags/new/", form | {"profile-mw": 100}, follow=True)
    assert "e-Tag B is approved." in page.text
    edit = {"version": 1, "ramp_minutes": 10, "profile-start": "10:00", "profile-end": "11:00"}
    assert (
        qse.post(f"{page.request['PATH_INFO']}edit/", edit | {"profile-mw": 90}).status_code == 302
    )
    notice = notice_body(tie=tie["id"], limit_mw=550)
    preview = world.browser("operator").post(
        "/curtailments/new/", notice, headers={"HX-Request": "true"}
    )
    assert "the net import falls from 590 to 550 MW" in preview.text
    assert "B</a> of QALPHA, from 90 to 50 MW" in preview.text
    assert finals(world) == {"A": ["500"], "B": ["90"]}
    day = qse.get(f"/dc-ties/{tie['id']}/?day={DAY}").text
    assert "Other imports" in day and "RIVAL" not in day


HEADER = "e_tag,dc_tie,direction,start,end,mw\n"


def test_a_file_is_decided_tag_by_tag_and_loads_again_unchanged(world, tie):
    rows = f"A,DC_E,import,{DAY} 22:00,2027-02-03 02:00,400\nB,DC_E,import,{DAY} 23:00,{DAY} 24:00,"
    said = world.load(f"{HEADER}{rows}201", by="qse")
    assert "3 new" in said and "Denied: 1." in said
    world.api("operator").create(
        NOTICES, notice_body(starts_at=f"{DAY}T22:00", ends_at=f"{DAY}T23:00", limit_mw="0")
    )
    assert "1 new, 0 changed, 2 unchanged" in world.load(f"{HEADER}{rows}200", by="qse")
    tags = world.api("qse").rows(f"e-tags/?status=approved&operating_day={DAY}")
    assert [tag["final"] for tag in tags] == [[block(mw, "23:00", "24:00")] for mw in (200, 400)]


def test_a_file_with_a_problem_stores_nothing(world, tie):
    rows = f"A,DC_E,import,{DAY} 10:00,{DAY} 11:00,1\nB,DC_X,import,{DAY} 10:00,{DAY} 11:00,1"
    assert world.refusal(HEADER + rows, by="qse") == [(3, "dc_tie", "No DC Tie is listed as DC_X.")]
    assert finals(world) == {}
