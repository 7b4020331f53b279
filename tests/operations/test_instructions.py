"""Dispatch Instructions: every guard both ways, the replies, and the log."""

from datetime import timedelta

import pytest
from django.db import DatabaseError, transaction

from operations.models import GridEvent, Instruction
from tests.operations.samples import ISOLATED, register, telemetry
from tests.world import ELEMENT, NOW, errors

ASKED = {
    "resource": "ALPHA_G1",
    "action": "output",
    "current_state": "100 MW",
    "target_mw": "30",
    "complete_by": "2027-02-01T09:15",
}
OFF = {"action": "off_line", "target_mw": None}
THREAT = {"is_imminent_threat": True}
REMEDIES = {"remedies_exhausted": True}


def issue(world, **changes):
    return world.api("operator").post("dispatch-instructions/", ASKED | changes)


def path(response):
    assert response.status_code == 201, response.content
    return f"dispatch-instructions/{response.json()['id']}/"


@pytest.mark.parametrize(
    ("code", "is_emergency", "asked", "refusal"),
    [
        ("TESTING", False, {}, "6.5.7.8(1)"),
        *(
            ("TESTING", False, {"test_exception": why}, None)
            for why in ("part_of_test", "only_alternative", "force_majeure")
        ),
        ("QF", False, OFF | THREAT, "6.5.9(2)"),
        ("QF", True, OFF, "6.5.9(2)"),
        ("QF", True, OFF | THREAT, None),
        ("QF", False, {"target_mw": "40"}, None),
        ("QF", False, {"target_mw": "39.9", "is_only_relief": True, "lsl_mw": "0"}, "6.5.9(2)"),
        ("QF", True, {}, "6.5.9(2)"),
        ("QF", True, {"is_only_relief": True}, None),
        ("IGR", False, {}, "6.5.7.8(2)"),
        ("IGR", False, REMEDIES, None),
        ("IGR", False, REMEDIES | OFF | THREAT, "6.5.9(5)"),
        ("IGR", False, REMEDIES | {"target_mw": "0"}, "6.5.9(5)"),
        ("IGR", True, REMEDIES | OFF | THREAT, None),
        ("OPTED_OUT", False, {"action": "sced"}, "6.5.7)"),
        ("OPTED_OUT", False, {}, None),
        ("OPTED_IN", False, {"action": "sced"}, None),
        ("ALPHA_G1", False, OFF, None),
    ],
)
def test_guards(world, code, is_emergency, asked, refusal):
    private = {"private_use_network": "Works", "puct_registration": "P1"}
    details = {
        "QF": {"is_qualifying_facility": "Y"},
        "IGR": {"kind": "isolated", **ISOLATED},
        "OPTED_OUT": {"kind": "self_serve", "pricing": "load_zone", **private},
        "OPTED_IN": {"kind": "self_serve", "pricing": "nodal", **private},
    }
    if code != "ALPHA_G1":
        register(world, code, **details.get(code, {}))
    world.load(
        telemetry(
            code, [8 * 3600], NOW.date(), status="ONTEST" if code == "TESTING" else "ON", lsl=40
        )
    )
    if is_emergency:
        world.api("operator").create(
            "grid-events/", {"kind": "emergency", "began_at": "2027-02-01T08:30"}
        )
    response = issue(world, resource=code, **asked)
    if refusal:
        assert refusal in " ".join(errors(response).values())
    assert Instruction.objects.count() == (refusal is None), response.content


def test_a_qf_with_no_known_lsl_needs_one(world):
    register(world, "QF", is_qualifying_facility="Y")
    assert errors(issue(world, resource="QF")).keys() == {"lsl_mw"}
    assert errors(issue(world, resource="QF", lsl_mw="31")).keys() == {"target_mw"}
    assert issue(world, resource="QF", lsl_mw="30").status_code == 201


def test_it_goes_to_the_qse_or_else_the_tsp(world):
    register(world, "IGR", "isolated", qse="", **ISOLATED)
    world.api("tsp").create("transmission-elements/", ELEMENT)
    switching = {
        "resource": None,
        "element": "LINE_1",
        "action": "other",
        "detail": "Open it",
        "target_state": "Open",
    }
    sent = [issue(world), issue(world, resource="IGR", **REMEDIES), issue(world, **switching)]
    assert [each.json()["recipient"] for each in sent] == ["QALPHA", "TWIRE", "TWIRE"]
    assert [
        len(world.api(who).rows("dispatch-instructions/"))
        for who in ("qse", "tsp", "entity", "rival")
    ] == [1, 2, 2, 0]


def test_a_verbal_one_needs_its_operator_and_repeat_back(world):
    assert errors(issue(world, is_verbal=True)).keys() == {"receiving_operator", "repeat_back"}
    logged = issue(
        world,
        is_verbal=True,
        receiving_operator="Desk 2",
        repeat_back="To 30 MW.",
        notified_at="2027-02-01T08:55",
    ).json()
    assert (logged["reference"][:4], logged["status"], logged["begin_at"][11:16]) == (
        "VDI-",
        "acknowledged",
        "08:55",
    )


def test_its_times_must_be_in_order(world):
    by_voice = {"is_verbal": True, "receiving_operator": "Desk 2", "repeat_back": "To 30 MW."}
    for times, field in (
        ({"begin_at": "2027-02-01T08:59"}, "begin_at"),
        ({"complete_by": "2027-02-01T09:00"}, "complete_by"),
        ({"notified_at": "2027-02-01T09:01"} | by_voice, "notified_at"),
    ):
        assert errors(issue(world, **times)).keys() == {field}


def test_a_late_one_is_escalated_once(world, clock):
    prompt = path(issue(world))
    late = path(issue(world))
    clock.move_to(NOW + timedelta(seconds=60))
    assert (
        world.api("qse").step(prompt, "acknowledge", operator="Desk 1").json()["acknowledged_by"]
        == "Desk 1"
    )
    world.work()
    assert world.notices("operator") == []
    clock.move_to(NOW + timedelta(seconds=61))
    world.work()
    assert world.notices("operator") == [f"DI-{late.split('/')[1]} is not acknowledged"]
    assert "after the minute" not in world.api("qse").rows(f"{prompt}history/")[-1]["note"]
    world.api("qse").step(late, "acknowledge", operator="Desk 1")
    assert "after the minute" in world.api("qse").rows(f"{late}history/")[-1]["note"]


def test_a_round_is_called_for_as_the_minute_ends(
    world, monkeypatch, django_capture_on_commit_callbacks
):
    moments = []
    monkeypatch.setattr("operations.services.instructions.run_schedules_at", moments.append)
    with django_capture_on_commit_callbacks(execute=True):
        issue(world)
    assert moments == [NOW + timedelta(minutes=1)]


def test_questions_conflicts_and_declining(world):
    first = path(issue(world))
    desk = world.api("qse")
    operator = world.api("operator")
    assert desk.step(first, "ask", reason="Net or gross?").json()["status"] == "questioned"
    assert operator.step(first, "clarify", reason="Net.").json()["status"] == "acknowledged"
    assert (
        desk.step(first, "report-conflict", reason="We were told 90 MW.").json()["status"]
        == "conflict"
    )
    second = path(issue(world, replaces=desk.read(first)["id"]))
    assert desk.read(first)["status"] == "replaced"
    assert desk.step(second, "decline").status_code == 400
    assert (
        desk.step(second, "decline", reason="It would damage the turbine.").json()["status"]
        == "declined"
    )
    assert desk.step(second, "ask", reason="Why?").status_code == 409
    assert len(world.notices("operator")) == 3


def test_an_emergency_base_point_enters_the_log_of_grid_events(world):
    path(issue(world, action="emergency_base_point"))
    assert list(GridEvent.objects.values_list("kind", "qse__code")) == [
        ("emergency_base_points", "QALPHA")
    ]


def test_the_database_refuses_edits(world):
    path(issue(world))
    for change in (
        lambda: Instruction.objects.update(target_mw=1),
        lambda: Instruction.objects.all()._raw_delete("default"),
    ):
        with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
            change()
