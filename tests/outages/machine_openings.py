"""Ways to begin a run, which reach states that random moves seldom do."""

from tests.outages.machine_market import EQUIPMENT, HOUR, LATE_HANDOVER, ROLES
from tests.world import NOW

BY_CODE = {equipment.code: equipment for equipment in EQUIPMENT}


def request(machine, code, kind, lead, *, role="entity", **more):
    """A full Outage of 60 hours, which is to start `lead` hours after the run does."""
    start = NOW + lead * HOUR
    fields = {"type": kind, "planned_end": start + 60 * HOUR}
    fields["actual_start" if kind == "forced" else "planned_start"] = start
    if not BY_CODE[code].is_element:
        fields["available_mw"] = 0
    return machine.create(role, BY_CODE[code], fields | more)


def opportunity(machine):
    due = request(machine, "ALPHA_G1", "planned", 40)
    machine.step("coordinator", due, "approve")
    request(machine, "ALPHA_G1", "forced", 0)
    early = request(machine, "ALPHA_G1", "opportunity", 0, follows=due.id)
    assert machine.step("qse", early, "start")


def notice_across_a_change_of_qse(machine):
    request(machine, "ALPHA_W1", "maintenance_2", 1, role="qse")
    outage = request(machine, "ALPHA_W1", "planned", 216, earliest_start=NOW)
    machine.check_view("next_qse")
    machine.wait(NOW + 191 * HOUR)
    assert not machine.step("next_qse", outage, "start")
    machine.wait(NOW + 193 * HOUR)
    assert not machine.step("qse", outage, "start")
    assert machine.step("next_qse", outage, "start")


def urgent_work_on_the_rmr_unit(machine):
    outage = request(machine, "ALPHA_R1", "maintenance_1", 3, draft=True)
    machine.step("entity", outage, "submit")
    machine.step("coordinator", outage, "request-information")
    machine.step("entity", outage, "note")
    assert machine.step("entity", outage, "start")


def moved_inside_eight_days(machine):
    outage = request(machine, "ALPHA_G2", "planned", 20)
    machine.change(
        "entity", outage, {"planned_start": NOW + 200 * HOUR, "planned_end": NOW + 204 * HOUR}
    )
    machine.step("entity", outage, "reschedule", planned_start=NOW + 2 * HOUR)
    machine.wait(NOW + 2 * HOUR)
    assert not machine.step("entity", outage, "start")
    machine.step("coordinator", outage, "approve")
    assert machine.step("entity", outage, "start")


def timers(machine):
    outage = request(machine, "LINE_1", "maintenance_3", 0, role="tsp")
    machine.step("tsp", outage, "start")
    request(machine, "LINE_1", "unavoidable_extension", 60, role="tsp", follows=outage.id)
    unanswered = request(machine, "ALPHA_G1", "planned", 0)
    machine.wait(NOW + 61 * HOUR)
    assert not machine.step("coordinator", unanswered, "approve")
    machine.run_timers()


def mistakes_put_right(machine):
    outage = request(machine, "ALPHA_G1", "maintenance_2", 0, available_mw=60)
    machine.wait(NOW + 2 * HOUR)
    machine.change("entity", outage, {"available_mw": 30})
    assert machine.step("entity", outage, "start", at=NOW + HOUR)
    assert machine.step("qse", outage, "void")
    assert machine.step("entity", outage, "start")
    machine.wait(NOW + 5 * HOUR)
    assert machine.step("entity", outage, "correct", actual_end=NOW + 3 * HOUR)
    assert machine.step("entity", outage, "correct", is_still_out=True)
    machine.wait(NOW + 62 * HOUR)
    extension = request(
        machine, "ALPHA_G1", "unavoidable_extension", 60, follows=outage.id, available_mw=30
    )
    assert machine.step("entity", extension, "void")


def change_taken_back(machine):
    outage = request(machine, "ALPHA_R1", "planned", 3, available_mw=90)
    machine.step("coordinator", outage, "approve")
    machine.change("entity", outage, {"available_mw": 0})
    assert machine.step("qse", outage, "take-back")
    assert not machine.step("coordinator", outage, "approve")


def opportunity_with_a_false_ground(machine):
    due = request(machine, "ALPHA_G1", "planned", 40)
    machine.step("coordinator", due, "approve")
    forced = request(machine, "ALPHA_G1", "forced", 0)
    early = request(machine, "ALPHA_G1", "opportunity", 0, follows=due.id)
    assert machine.step("entity", forced, "void")
    assert not machine.step("entity", early, "start")


def takeover_more_than_seven_days_off(machine):
    request(machine, "ALPHA_G2", "forced", 0, planned_end=NOW + 400 * HOUR)
    machine.check_view("next_qse")
    machine.wait(LATE_HANDOVER - 169 * HOUR)
    machine.check_view("next_qse")
    machine.wait(LATE_HANDOVER - 167 * HOUR)
    machine.check_view("next_qse")


def planned_by_file_and_derated(machine):
    fields = {
        "type": "maintenance_2",
        "reference": "Boiler",
        "planned_start": NOW + HOUR,
        "planned_end": NOW + 30 * HOUR,
        "available_mw": 30,
    }
    for changes in ({}, {}, {"latest_end": NOW + 40 * HOUR}):
        machine.plan("entity", [(BY_CODE["ALPHA_G1"], fields | changes)], cancel_left_out=False)
    [outage] = machine.outages.values()
    machine.wait(NOW + 4 * HOUR)
    assert machine.step("entity", outage, "start", at=NOW + HOUR)
    machine.change("entity", outage, {"available_mw": 90, "available_from": NOW + 2 * HOUR})
    machine.change("entity", outage, {"latest_end": NOW + 50 * HOUR})
    for role in ROLES:
        machine.check_view(role)


def work_on_a_line(machine):
    for kind in ("maintenance_1", "maintenance_2", "opportunity"):
        request(machine, "LINE_1", kind, 3, role="tsp")
    request(machine, "LINE_1", "planned", 80, role="tsp")


OPENINGS = (
    opportunity,
    notice_across_a_change_of_qse,
    urgent_work_on_the_rmr_unit,
    moved_inside_eight_days,
    timers,
    mistakes_put_right,
    change_taken_back,
    opportunity_with_a_false_ground,
    takeover_more_than_seven_days_off,
    planned_by_file_and_derated,
    work_on_a_line,
)
