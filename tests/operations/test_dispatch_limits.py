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
    assert other("Shut down the unit", "Cold", stays_on_line=True) == {"action"}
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


def test_other_is_refused_if_it_plainly_stops_a_qf_and_cautioned_if_it_may(world):
    register(world, "QF", is_qualifying_facility="Y")
    world.load(telemetry("QF", [8 * HOUR], TODAY, status="ON", lsl=40))
    cases = [
        ("Open the generator breaker", "Breaker open", {}, "action"),
        ("Cease generation", "Zero output", {}, "action"),
        ("Remove the unit from service", "Unavailable", {}, "action"),
        ("Go to 0 MW", "As instructed", {"stays_on_line": True}, "action"),
        ("Ramp to 40 then shut down and go Off-Line", "", {"target_mw": "40"}, "action"),
        ("Shut down", "", {"action": "on_line"}, "action"),
        ("Ramp down", "0", {}, "caution"),
        ("Secure the turbine", "Cold", {}, "caution"),
        ("For voltage, open breaker 52G", "Done", {}, "caution"),
        ("Ramp", "to 10 MW", {}, "target_mw"),
        ("Raise", "5,000 MW", {}, "target_mw"),
        ("Switch to fuel oil", "On oil", {}, "caution"),
        ("Switch to fuel oil", "On oil", {"stays_on_line": True}, None),
        ("Switch to fuel oil", "60 MW", {}, None),
        ("Reset the trip relay", "Reset", {"stays_on_line": True}, None),
        ("Line 4 tripped; unit 2 is Off-Line", "", {"action": "output", "target_mw": "60"}, None),
        ("Stay on, do not trip", "AVR manual", {}, None),
        ("Do not trip; hold output steady", "As instructed", {}, None),
        ("Keep running", "Not Off-Line", {}, None),
        ("Raise the bus to 142 kV", "142 kV", {}, None),
    ]
    for detail, state, more, field in cases:
        asked = {"resource": "QF", "action": "other", "target_mw": None} | more
        response = issue(world, detail=detail, target_state=state, **asked)
        assert refused(response) == {field} - {None, "caution"}, (detail, state)
        if field == "caution":
            assert "It must stay On-Line" in response.json()["cautions"]
    assert "It must stay On-Line" in response.json()["cautions"]
    assert Instruction.objects.first().summary == "QF: Raise the bus to 142 kV, 142 kV"


def test_a_telemetered_hsl_adds_at_most_a_tenth_to_the_rating(world):
    world.load(telemetry("ALPHA_G1", [9 * HOUR - 4], TODAY, hsl=5000), by="qse")
    assert refused(issue(world, target_mw="220")) == set()
    assert refused(issue(world, target_mw="220.1")) == {"target_mw"}
    declare_emergency(world)
    assert refused(issue(world, target_mw="251", **BY_VOICE)) == {"target_mw"}


def test_going_off_line_has_no_level(world):
    assert refused(issue(world, action="off_line", target_mw="150")) == {"target_mw"}
    assert refused(issue(world, action="off_line", target_mw="0")) == set()


def test_an_outage_in_progress_draws_a_caution_on_the_page(world):
    world.outage("2027-02-01T08:00", 48, type="forced", available_mw="100")
    assert issue(world, target_mw="100").json()["cautions"] == ""
    issued = issue(world, target_mw="150").json()
    assert issued["cautions"].endswith("leaves it only 100 MW.")
    page = world.browser("qse").get(f"/instructions/{issued['id']}/")
    assert f'alert-warning">{issued["cautions"]}' in page.text


def test_a_declined_emergency_base_point_excuses_nothing_further(world, clock):
    first = issue(world, action="emergency_base_point")
    later = issue(world, action="emergency_base_point", begin_at="2027-02-01T09:10")
    clock.move_to(NOW + timedelta(minutes=1))
    for each in (first, later):
        world.api("qse").step(path(each), "decline", reason="A tube leak.")
    assert list(GridEvent.objects.order_by("id").values_list("ended_at", "is_void")) == [
        (NOW + timedelta(minutes=1), False),
        (NOW + timedelta(minutes=15), True),
    ]
