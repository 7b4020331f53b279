"""The clock stands at 09:00 on Monday 2027-02-01."""

import pytest

from tests.outages.test_requests import FAR, NEAR, path
from tests.world import ELEMENT, central, errors, outage_body

HEADER = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone"


def add(world, row, extra=""):
    world.load(f"{HEADER}{extra}\nNEW_G1,ALPHA,QALPHA,{row}")


def set_rule(world, rule, value, start="2027-01-01"):
    change = {"rule": rule, "value": value, "effective_from": start, "reason": "Test"}
    world.api("coordinator").create("rule-changes/", change)


def line_outage(world, start, **changes):
    body = outage_body(start, resource=None, element="LINE_1", nature_of_work="LM", **changes)
    return world.api("tsp").post("outages/", body)


@pytest.mark.parametrize(
    ("contract", "kind", "status", "section"),
    [
        ("black_start", "maintenance_3", "received", "3.1.6(1)"),
        ("mra", "planned", "received", "3.14.4.1(18)"),
        ("mra", "forced", "active", "3.1.6(2)(a)"),
    ],
)
def test_reliability_resources_and_mras_wait_for_staff(world, contract, kind, status, section):
    add(world, f"generation,gas,90,LZ_WEST,{contract}", ",reliability")
    outage = world.outage(
        "2027-02-01T08:00" if kind == "forced" else FAR, resource="NEW_G1", type=kind
    )
    assert (outage["status"], outage["decision"]["section"]) == (status, section)


def test_deadlines_skip_a_holiday_and_are_never_deemed_met(world, clock):
    clock.move_to(central("2027-05-28T16:00"))  # The Friday before Memorial Day.
    outage = world.outage("2027-09-01T06:00", resource="ALPHA_R1")
    assert outage["acknowledged_at"][:16] == "2027-05-28T16:00"
    assert (outage["acknowledge_by"][:16], outage["answer_due_at"][:16]) == (
        "2027-06-01T09:00",
        "2027-06-07T17:00",
    )
    clock.move_to(central("2027-06-07T13:00"))
    world.work()
    world.work()
    assert sum("answer is due" in subject for subject in world.notices("coordinator")) == 1
    clock.move_to(central("2027-07-01T09:00"))
    world.work()
    assert world.api("entity").read(path(outage))["status"] == "received"


def test_only_a_qualifying_facility_has_a_thermal_host(world):
    add(world, "generation,gas,90,LZ_WEST,Y", ",is_qualifying_facility")
    body = outage_body(NEAR, type="maintenance_2", is_thermal_host=True)
    assert "is_thermal_host" in errors(world.api("entity").post("outages/", body))
    assert (
        world.api("entity").create("outages/", body | {"resource": "NEW_G1"})["decision"]["section"]
        == "3.1.6(2)(c)"
    )


@pytest.mark.parametrize(
    ("start", "due"),
    [
        ("02-04", "02-02"),
        ("02-09", "02-06"),
        ("02-10", "02-06"),
        ("03-18", "03-14"),
        ("03-19", "02-17"),
        ("05-02", "04-02"),
        ("05-03", "02-17"),
    ],
)
def test_a_transmission_outage_is_due_by_its_lead(world, start, due):
    world.api("tsp").create("transmission-elements/", ELEMENT)
    assert (
        line_outage(world, f"2027-{start}T06:00").json()["answer_due_at"][:16]
        == f"2027-{due}T18:00"
    )


def test_a_planned_transmission_outage_needs_three_days(world):
    world.api("tsp").create("transmission-elements/", ELEMENT)
    assert "planned_start" in errors(line_outage(world, "2027-02-03T23:59"))
    assert (
        line_outage(world, "2027-02-01T12:00", type="maintenance_1").json()["status"] == "accepted"
    )
    assert world.api("entity").rows("outages/") == []


@pytest.mark.parametrize(
    ("capacity", "tested", "available", "hours", "is_material"),
    [
        (200, None, "180", 48.01, True),
        (200, None, "180.01", 49, False),
        (200, None, "180", 48, False),
        (50, None, "40", 49, True),
        (50, None, "40.01", 49, False),
        (200, "190", "171", 49, True),
        (200, "190", "172", 49, False),
        (200, "210", "181", 49, False),
    ],
)
def test_a_derate_is_measured_against_the_lesser_of_test_and_registration(
    world, capacity, tested, available, hours, is_material
):
    add(world, f"generation,gas,{capacity},LZ_WEST")
    for day, result in (
        ("2026-12-05", tested),
        ("2026-08-05", "1"),
    ):  # Summer's is another Season's.
        if result:
            test = {"resource": "NEW_G1", "kind": "capability", "tested_on": day, "net_mw": result}
            world.api("entity").create("resource-tests/", test)
    [finding] = world.outage("2027-02-20T06:00", hours, resource="NEW_G1", available_mw=available)[
        "findings"
    ]
    assert (finding["section"], finding["reason"].startswith("A material")) == (
        "3.1.4.8",
        is_material,
    )


@pytest.mark.parametrize(("hours", "wording"), [(2, "optional"), (2.01, "must be entered")])
def test_a_forced_outage_over_two_hours_must_be_entered(world, hours, wording):
    assert (
        wording in world.outage("2027-02-01T08:00", hours, type="forced")["findings"][0]["reason"]
    )


@pytest.mark.parametrize(("start", "remarks"), [("2027-02-02T09:00", 0), ("2027-02-02T09:01", 1)])
def test_a_maintenance_level_that_does_not_fit_is_pointed_out(world, start, remarks):
    assert len(world.outage(start, type="maintenance_1")["findings"]) == remarks


def test_a_forced_outage_flags_accepted_ones_in_its_zone_and_hours(world):
    add(world, "generation,gas,90,LZ_RAYBN")
    doubtful = world.outage("2027-02-12T06:00", resource="NEW_G1")
    world.outage("2027-02-12T06:00", resource="ALPHA_W1")
    world.outage("2027-02-15T08:00", resource="NEW_G1")
    world.outage("2027-02-01T08:00", 14 * 24, type="forced")
    staff = world.api("coordinator")
    query = "outages/?attention=second_look"
    assert [each["id"] for each in staff.rows(query)] == [doubtful["id"]]
    assert world.api("entity").rows(query) == []
    staff.step(path(doubtful), "let-stand")
    assert staff.rows(query) == []


@pytest.mark.parametrize("sent", ["2027-03-02T12:00", "2027-03-03T08:00"])
def test_an_extension_takes_over_at_the_planned_end(world, clock, sent):
    first = path(world.outage(FAR))
    api = world.api("entity")
    clock.move_to(central(FAR))
    api.step(first, "start")
    clock.move_to(central(sent))
    world.work()
    assert any("overdue" in subject for subject in world.notices("entity")) == (
        sent > "2027-03-03T06:00"
    )
    body = {
        "resource": "ALPHA_G1",
        "type": "unavoidable_extension",
        "available_mw": "0",
        "nature_of_work": "OV",
    }
    extension = path(api.create("outages/", body | {"planned_end": "2027-03-06T06:00"}))
    clock.move_to(central("2027-03-03T09:00"))
    world.work()
    old = api.read(first)
    new = api.read(extension)
    assert (old["status"], new["status"], new["follows"]) == ("completed", "active", old["id"])
    assert old["actual_end"] == new["actual_start"] == "2027-03-03T06:00:00-06:00"


@pytest.mark.parametrize(
    ("now", "is_allowed"), [("2027-02-27T06:00", True), ("2027-02-27T05:59", False)]
)
def test_an_opportunity_outage_starts_early_one_that_is_due_within_two_days(
    world, clock, now, is_allowed
):
    planned = path(world.outage(FAR))
    api = world.api("entity")
    clock.move_to(central(now))
    early = outage_body("2027-02-27T07:00", type="opportunity")
    assert "type" in errors(api.post("outages/", early))
    world.outage("2027-02-27T05:00", type="forced")
    assert (api.post("outages/", early).status_code == 201) is is_allowed
    assert api.read(planned)["status"] == ("cancelled" if is_allowed else "accepted")


def test_a_recurring_outage_keeps_its_wall_clock_time_and_is_cancelled_as_a_group(world):
    first = world.outage("2027-03-08T06:00", 4, repeat_every_days=7, occurrences=3, reference="R")
    rows = world.api("entity").rows("outages/?ordering=starts_at")
    assert [each["planned_start"][5:] for each in rows] == [
        "03-08T06:00:00-06:00",
        "03-15T06:00:00-05:00",
        "03-22T06:00:00-05:00",
    ]
    world.api("entity").step(path(first), "cancel-group")
    assert {each["status"] for each in world.api("entity").rows("outages/")} == {"cancelled"}


def test_a_question_is_answered_by_a_note(world, mailoutbox):
    outage = path(world.outage(NEAR))
    assert (
        world.api("coordinator")
        .step(outage, "request-information", reason="Why now?")
        .json()["status"]
        == "study"
    )
    world.work()
    assert {"entity@test.example", "qse@test.example"} <= {
        m.to[0] for m in mailoutbox if "Why now?" in m.body
    }
    answered = world.api("qse").step(outage, "note", reason="The crane is booked.").json()
    assert (answered["status"], answered["question"]) == ("received", "")


def test_requests_are_decided_together_or_not_at_all(world):
    chosen = [
        {key: world.outage(NEAR)[key] if key == "id" else 1 for key in ("id", "version")}
        for _ in range(2)
    ]
    staff = world.api("coordinator")
    stale = [chosen[0], chosen[1] | {"version": 7}]
    assert (
        staff.post("outages/decide/", {"outages": stale, "decision": "approve"}).status_code == 412
    )
    assert len(staff.rows("outages/?attention=waiting")) == 2
    staff.post("outages/decide/", {"outages": chosen, "decision": "approve"})
    assert {each["status"] for each in staff.rows("outages/")} == {"approved"}


@pytest.mark.parametrize(
    ("start", "due"),
    [("02-09", "02-06T18"), ("02-10", "02-06T18"), ("02-16", "02-12T18"), ("02-17", "02-08T17")],
)
def test_under_nprr1108_every_planned_outage_waits(world, start, due):
    set_rule(world, "NPRR1108", "1")
    assert world.outage(f"2027-{start}T06:00")["answer_due_at"][5:13] == due


def test_under_nprr1108_the_daily_limit_decides_far_requests(world):
    def far(resource, start="2027-03-18T09:01", **changes):
        return path(world.outage(start, resource=resource, **changes))

    set_rule(world, "NPRR1108", "1")
    set_rule(world, "PLANNED_OUTAGE_LIMIT_MW", "300")
    staff = world.api("coordinator")
    gas = far("ALPHA_G1")
    wind = far("ALPHA_W1")
    more = far("ALPHA_R1", available_mw="299.9")
    assert staff.step(gas, "reject", reason="Reliability").status_code == 409
    assert (
        staff.step(far("ALPHA_G1", "2027-03-18T09:00"), "reject", reason="Reliability").status_code
        == 200
    )
    assert [staff.step(each, "approve").status_code for each in (gas, wind, more)] == [
        200,
        200,
        409,
    ]
    assert staff.step(more, "reject", reason="Over the limit").status_code == 200
    add(world, "generation,nuclear,1200,LZ_SOUTH")
    assert world.outage("2027-03-18T09:01", resource="NEW_G1")["status"] == "approved"
