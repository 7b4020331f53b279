"""Deviation under an Emergency Base Point. SCED holds 100 MW, and the price is $1,000."""

from datetime import timedelta

from operations.models import GridEvent
from tests.settlement import drawn
from tests.settlement.cases import amounts, gas_unit, instruct, readiness, sced
from tests.world import PLAIN_DAY, central

# Interval 41 runs from 10:00 to 10:15.
TEN = 36_000


def at_150(start, end):
    """150 MW from start to end, and then a run at 125 MW on the way back down."""
    return lambda at: 150 if start <= at < end else 125 if at == end else 100


def aabp(world, interval):
    line = world.api("settlement").rows("charge-lines/?charge=BPDAMT")[0]
    why = drawn.explained(world, line, interval - 1)
    return next(each["value"] for each in why["inputs"] if each["name"] == "AABP")


def test_obeying_an_emergency_base_point_is_not_charged(world):
    gas_unit(world)
    world.load(sced(at_150(TEN, TEN + 900)))
    # (150 - 105) / 4 MWh in the interval, and (108.33 - 105) / 4 in the next.
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == {41: "11250.00", 42: "833.33"}
    instruction = instruct(world, TEN, TEN + 900, 150)
    assert readiness(world, PLAIN_DAY, "Changed") == [
        "The Emergency Base Points that count for this day have changed."
    ]
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == {}
    assert [aabp(world, n) for n in (40, 41, 42, 43)] == ["100", "150", "108.333333333333…", "100"]
    line = world.api("qse").rows("charge-lines/")[0]
    detail = drawn.explained(world, line, 40)["detail"]
    assert [row[-1] for row in detail["rows"]] == [f"VDI-{instruction['id']}"] * 3
    assert readiness(world, PLAIN_DAY, "Warning") == []


def test_ignoring_one_is_charged(world):
    gas_unit(world)
    world.load(sced(100))
    instruct(world, TEN, TEN + 900, 150)
    # 95% of 150 is 142.5 MW, and 95% of the next interval's 108.33 is 102.92.
    # Under-generation at a positive price is charged at $20.
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == {41: "212.50", 42: "14.58"}


def test_one_that_cuts_across_sced_runs_is_weighted_by_its_seconds(world):
    gas_unit(world)
    world.load(sced(100, **{"Regulation Instruction": 3}))
    instruct(world, TEN + 120, TEN + 420, 190)
    world.settle(PLAIN_DAY)
    # 120 s at 100, 300 s at 190, 180 s ramping from 190 to 100, 300 s at 100, and regulation.
    assert aabp(world, 41) == "142"


def test_one_lasts_across_midnight_and_concerns_only_its_resource(world):
    gas_unit(world)
    world.load(sced(100))
    instruct(world, -600, 900, 160)
    instruct(world, TEN, TEN + 900, 20, resource="ALPHA_G1")
    world.settle(PLAIN_DAY)
    assert [aabp(world, n) for n in (1, 2, 41)] == ["160", "110", "100"]


def test_the_later_of_two_holds_and_a_replaced_one_ends(world):
    gas_unit(world)
    world.load(sced(100))
    first = instruct(world, TEN, TEN + 5400, 150)
    instruct(world, TEN + 900, TEN + 1800, 200)
    instruct(world, TEN + 2700, TEN + 3600, 120, replaces=first["id"])
    world.settle(PLAIN_DAY)
    assert [aabp(world, n) for n in (41, 42, 43, 44, 46)] == ["150", "200", "150", "120", "100"]


def test_a_declined_one_ends_when_it_is_declined(world, clock):
    gas_unit(world)
    world.load(sced(100))
    instruction = instruct(world, TEN, TEN + 3600, 160)
    clock.move_to(central(f"{PLAIN_DAY}T10:15"))
    path = f"dispatch-instructions/{instruction['id']}/"
    assert world.api("qse").step(path, "decline", reason="A tube leak.").status_code == 200
    clock.shift(timedelta(days=5))
    world.settle(PLAIN_DAY)
    assert [aabp(world, n) for n in (41, 42, 43)] == ["160", "110", "100"]


def test_an_irr_held_below_its_hdl_by_one_is_charged_against_it(world):
    gas_unit(world, fuel="wind")
    world.load(sced(300, base_point=300))
    instruct(world, TEN, TEN + 900, 100)
    # (300 - 110) / 4 MWh. Elsewhere its Base Point is its HDL, so it is free.
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == {41: "47500.00"}


def test_one_that_is_only_in_the_grid_log_gets_a_warning(world):
    gas_unit(world)
    world.load(sced(100))
    logged = {"began_at": f"{PLAIN_DAY}T10:00", "ended_at": f"{PLAIN_DAY}T10:15", "qse": "QALPHA"}
    world.api("operator").create("grid-events/", {"kind": "emergency_base_points", **logged})
    [warning] = readiness(world, PLAIN_DAY, "Warning")
    assert warning.startswith("QALPHA: Emergency Base Points are logged from 2021-06-15 10:00")


def test_one_counts_only_while_its_event_in_the_grid_log_does(world):
    """At 100 MW against 200, each interval is 22.5 MWh short of its tolerance, at $20."""
    gas_unit(world)
    world.load(sced(100))
    instruct(world, 36_000, 39_600, 200)
    operator = world.api("operator")
    [event] = operator.rows("grid-events/")
    path = f"grid-events/{event['id']}/"
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT")[44] == "450.00"
    operator.change(path, ended_at=central(f"{PLAIN_DAY}T10:15"), description="Ended by voice.")
    charged = amounts(world.settle(PLAIN_DAY), "BPDAMT")
    assert (charged[41], 44 in charged) == ("450.00", False)
    operator.change(path, is_void=True)
    assert readiness(world, PLAIN_DAY, "Changed") != []
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == {}


def test_an_instruction_that_a_resource_is_charged_for_obeying_is_named(world):
    gas_unit(world)
    world.load(sced(lambda at: 150 if 36_000 <= at < 36_900 else 100))
    instruct(world, 36_000, 36_900, 150, action="output")
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == {41: "11250.00"}
    [warning] = readiness(world, PLAIN_DAY, "Warning")
    assert "told GAS to move to 150 MW" in warning


def test_one_that_is_ended_by_another_resources_is_named(world):
    gas_unit(world)
    world.load(sced(100))
    first = instruct(world, 36_000, 37_800, 150)
    instruct(world, 36_300, 37_800, 50, resource="ALPHA_G1", replaces=first["id"])
    [warning] = readiness(world, PLAIN_DAY, "Warning")
    assert "The Emergency Base Point of GAS in" in warning
    assert "which is for ALPHA_G1" in warning


def test_the_one_that_begins_later_holds_even_if_it_was_issued_first(world):
    gas_unit(world)
    world.load(sced(100))
    instruct(world, TEN + 900, TEN + 1800, 200, notified_at=central(f"{PLAIN_DAY}T09:00"))
    instruct(world, TEN, TEN + 2700, 150)
    world.settle(PLAIN_DAY)
    assert [aabp(world, n) for n in (41, 42, 43)] == ["150", "200", "150"]


def test_a_longer_event_in_the_log_does_not_revive_one_that_was_replaced_or_declined(world, clock):
    """Release 0.1.0 left the event of a declined instruction open."""
    gas_unit(world)
    world.load(sced(100))
    first = instruct(world, TEN, TEN + 5400, 150)
    second = instruct(world, TEN + 900, TEN + 5400, 200, replaces=first["id"])
    clock.move_to(central(f"{PLAIN_DAY}T10:30"))
    world.api("qse").step(f"dispatch-instructions/{second['id']}/", "decline", reason="Unsafe.")
    GridEvent.objects.update(ended_at=central(f"{PLAIN_DAY}T11:30"))
    world.settle(PLAIN_DAY)
    assert [aabp(world, n) for n in (41, 42, 44)] == ["150", "200", "100"]
