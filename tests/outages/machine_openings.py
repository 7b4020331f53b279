"""Ways to begin a run, which reach states that random moves seldom do."""

from tests.outages.machine_market import EQUIPMENT, HOUR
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


def empty_market(machine):
    """Leaves everything to the random moves."""


OPENINGS = (
    opportunity,
    notice_across_a_change_of_qse,
    urgent_work_on_the_rmr_unit,
    moved_inside_eight_days,
    timers,
    empty_market,
)
