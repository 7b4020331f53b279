"""What an instruction may ask of a Resource, and what it may replace. The clock is at 09:00."""

from datetime import timedelta

import pytest

from operations.models import GridEvent, Instruction
from tests.operations.samples import at, register, telemetry
from tests.operations.test_instructions import THREAT, issue, path
from tests.world import NOW, errors

TODAY = NOW.date()
HOUR = 3600
BY_VOICE = {"is_verbal": True, "receiving_operator": "Desk 2", "repeat_back": "Understood."}


def declare_emergency(world, began_at="2027-02-01T08:30"):
    world.api("operator").create("grid-events/", {"kind": "emergency", "began_at": began_at})


def refused(response):
    """The fields at fault, or none if the instruction was issued."""
    return set() if response.status_code == 201 else set(errors(response))


def test_a_level_must_be_within_the_resources_range(world):
    register(world, "BATTERY", "storage", "battery", charging_mw="120")
    levels = {
        "ALPHA_G1": {"0": True, "200": True, "200.1": False, "5000": False, "-1": False},
        "BATTERY": {"-120": True, "-120.1": False},
    }
    for code, allowed in levels.items():
        for mw, is_allowed in allowed.items():
            found = refused(issue(world, resource=code, target_mw=mw))
            assert found == (set() if is_allowed else {"target_mw"}), (code, mw)
    in_words = {"action": "other", "detail": "Raise", "target_mw": None, "target_state": "5000 MW"}
    assert "from 0 to 200 MW" in errors(issue(world, **in_words))["target_mw"]


def test_more_than_the_rating_may_be_requested_only_by_voice_in_an_emergency(world):
    assert refused(issue(world, target_mw="210", **BY_VOICE)) == {"target_mw"}
    declare_emergency(world)
    assert refused(issue(world, target_mw="210")) == {"target_mw"}
    assert refused(issue(world, target_mw="250", **BY_VOICE)) == set()
    assert refused(issue(world, target_mw="251", **BY_VOICE)) == {"target_mw"}


def test_a_telemetered_hsl_widens_the_range_or_draws_a_caution(world):
    world.load(telemetry("ALPHA_G1", [9 * HOUR - 8], TODAY, hsl=205))
    path(issue(world, target_mw="205"))
    assert Instruction.objects.first().change_note == "Issued."
    world.load(telemetry("ALPHA_G1", [9 * HOUR - 4], TODAY, hsl=120))
    path(issue(world, target_mw="150"))
    assert "above its last known HSL of 120 MW" in Instruction.objects.first().change_note


def test_a_retired_resource_takes_no_instruction(world):
    register(world, "OLD", service="retired")
    register(world, "IDLE", service="mothballed")
    for asked in ({}, {"action": "on_line", "target_mw": None}):
        assert "is retired" in errors(issue(world, resource="OLD", **asked))["resource"]
    path(issue(world, resource="IDLE"))
    assert Instruction.objects.get().change_note == "Issued. IDLE is registered as mothballed."


@pytest.mark.parametrize(
    ("telemetered", "in_sced", "in_cop", "is_testing"),
    [
        ((-21, "ON"), (8.9, "ONTEST"), None, True),
        ((-21, "ON"), (-5, "ONTEST"), None, True),
        ((-21, "ONTEST"), (8.9, "ON"), None, False),
        ((8.95, "ONTEST"), (8.9, "ON"), "ON", True),
        ((-21, "ON"), (-22, "ON"), "ONTEST", True),
        ((8.5, "ON"), (-22, "ON"), "ONTEST", False),
    ],
)
def test_the_newest_status_decides(world, telemetered, in_sced, in_cop, is_testing):
    hour, status = telemetered
    world.load(telemetry("ALPHA_G1", [round(hour * HOUR)], TODAY, status=status))
    hour, status = in_sced
    world.load(
        "SCED Time Stamp,Resource Name,Telemetered Resource Status,Base Point,"
        f"Telemetered Net Output,HSL\n{at(round(hour * HOUR), TODAY)},ALPHA_G1,{status},90,90,200"
    )
    if in_cop:
        world.load(
            "Delivery Date,Hour Ending,Resource Name,Status,HSL,LSL\n"
            f"{TODAY},10:00,ALPHA_G1,{in_cop},200,0"
        )
    assert refused(issue(world)) == ({"test_exception"} if is_testing else set())


def test_a_qf_is_not_ordered_off_line_under_another_name(world):
    register(world, "QF", is_qualifying_facility="Y")
    world.load(telemetry("QF", [8 * HOUR], TODAY, status="ON", lsl=40))

    def other(detail, target_state, **more):
        asked = {"action": "other", "target_mw": None, "resource": "QF"} | more
        return refused(issue(world, detail=detail, target_state=target_state, **asked))

    assert other("See the state", "Off-Line") == {"action"}
    assert other("See the state", "OFF", target_mw="50") == {"action"}
    assert other("Shut down the unit", "Cold") == {"action"}
    assert other("Ramp down", "0 MW") == {"action"}
    assert other("Ramp down", "10 MW") == {"target_mw"}
    assert other("Turn the AVR off", "AVR in manual") == set()
    assert other("Disconnect the capacitor", "Isolated", target_mw="50") == set()
    declare_emergency(world)
    assert other("Ramp down", "", target_mw="0", is_only_relief=True) == {"is_imminent_threat"}
    assert other("See the state", "Off-Line", **THREAT) == set()


def test_an_emergency_that_nobody_ended_does_not_justify_orders_for_ever(world):
    register(world, "QF", is_qualifying_facility="Y")
    order = {"resource": "QF", "action": "off_line", "target_mw": None} | THREAT
    declare_emergency(world, (NOW - timedelta(days=7)).isoformat())
    assert refused(issue(world, **order)) == {"action"}
    declare_emergency(world, (NOW - timedelta(days=6)).isoformat())
    assert refused(issue(world, **order)) == set()


def test_only_an_instruction_to_the_same_recipient_replaces_one(world):
    theirs = issue(world, resource="RIVAL_G1")
    assert "went to RIVAL" in errors(issue(world, replaces=theirs.json()["id"]))["replaces"]
    assert world.api("rival").read(path(theirs))["status"] == "unacknowledged"
    ours = issue(world, resource="ALPHA_R1")
    path(issue(world, replaces=ours.json()["id"]))
    assert world.api("qse").read(path(ours))["status"] == "replaced"


def test_a_replaced_emergency_base_point_excuses_nothing_further(world, clock):
    first = issue(world, action="emergency_base_point").json()
    later = issue(world, action="emergency_base_point", begin_at="2027-02-01T09:10").json()
    clock.move_to(NOW + timedelta(minutes=4))
    for old in (first, later):
        path(issue(world, replaces=old["id"]))
    assert list(GridEvent.objects.order_by("id").values_list("ended_at", "is_void")) == [
        (NOW + timedelta(minutes=4), False),
        (NOW + timedelta(minutes=15), True),
    ]


def test_the_form_that_replaces_an_instruction_opens_with_the_conflict(world):
    first = issue(world)
    world.api("qse").step(path(first), "report-conflict", reason="We were told 90 MW.")
    page = world.browser("operator").get(f"/instructions/new/?replaces={first.json()['id']}")
    assert page.text.index("We were told 90 MW.") < page.text.index('id="form"')
    assert page.context["form"].initial["resource"].code == "ALPHA_G1"
    assert world.browser("operator").get("/instructions/new/?replaces=x").status_code == 200
