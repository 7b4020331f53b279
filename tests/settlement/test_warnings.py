"""Inputs that settle as stored, but that Readiness and the statement name."""

from datetime import date

import pytest

from tests.settlement.cases import amounts, gas_unit, readiness, sced
from tests.settlement.drawn import quantity_rows, real_time_prices, resources, table
from tests.world import PLAIN_DAY, central, meter, prices, quantities


def warned(world, day=PLAIN_DAY, **options):
    """QALPHA's warnings in Readiness, each of which must also be on its statement."""
    found = [each.removeprefix("QALPHA: ") for each in readiness(world, day, "Warning")]
    statement = world.settle(day, **options).statements.get(qse__code="QALPHA")
    assert statement.notes[: len(found)] == found
    return found


def log(world, kind, began, ended=None):
    event = {"kind": kind, "began_at": began, "ended_at": ended}
    return world.api("operator").create("grid-events/", event)


@pytest.fixture
def tie(world):
    world.load(real_time_prices(PLAIN_DAY, DC_E={"LZ_DC": 1100, "LZ_DCEW": 1100}))


def test_energy_beyond_a_units_capacity(world):
    world.load(resources(SMALL={"kind": "self_serve", "capacity_mw": 5}))
    world.load(prices(PLAIN_DAY, LZ=1, LZEW=1))
    world.load(meter(PLAIN_DAY, "SMALL", ["1.25", "1.250001", 1000] + [0] * 93))
    assert warned(world) == [
        "SMALL metered more than its capacity of 5 MW allows in intervals 2-3: "
        "up to 1,000 MWh, against a limit of 1.25 MWh."
    ]


def test_readiness_links_to_a_proposal_that_waits(world):
    world.load(quantities(PLAIN_DAY, point="DC_E", RTDCIMP=50_000), by="qse")
    [said] = readiness(world, PLAIN_DAY, "Proposed")
    assert said.startswith("QALPHA proposed RTDCIMP")
    page = world.browser("settlement").get(f"/reports/readiness/?from={PLAIN_DAY}&to={PLAIN_DAY}")
    assert f'">{said}</a>' in page.text


def test_an_import_beyond_a_ties_capacity(world, tie):
    world.load(quantities(PLAIN_DAY, point="DC_E", RTDCIMP=[50_000] * 4 + [600] * 92))
    assert warned(world) == [
        "The net import over DC_E is above its capacity of 600 MW in intervals 1-4: "
        "up to 50,000 MW."
    ]


def test_a_ties_flow_is_the_net_of_every_qse_against_its_entered_capacity(world, tie):
    figure = {"name": "dc_tie", "subject": "DC_E", "season": "summer", "from_year": 2021}
    world.api("registrar").create("capacity-figures/", figure | {"value": "400"})
    world.load(quantities(PLAIN_DAY, point="DC_E", RTDCIMP=[500, 500, 0] + [0] * 93))
    # Exports are MWh, so these are 100, 96 and 404 MW.
    world.load(quantities(PLAIN_DAY, "RIVAL", "DC_E", RTAML=[25, 24, 101] + [0] * 93))
    over = "over DC_E is above its capacity of 400 MW in interval"
    assert sorted(readiness(world, PLAIN_DAY, "Warning")) == [
        f"QALPHA: The net import {over} 2: up to 404 MW.",
        f"RIVAL: The net export {over} 3: up to 404 MW.",
    ]


def test_opposite_schedules_far_beyond_a_tie_do_not_hide_each_other(world, tie):
    world.load(quantities(PLAIN_DAY, point="DC_E", RTDCIMP=[50_000, 1200] + [0] * 94))
    world.load(quantities(PLAIN_DAY, "RIVAL", "DC_E", RTAML=[12_500, 300] + [0] * 94))
    over = "over DC_E is far above its capacity of 600 MW in interval 1: up to 50,000 MW."
    assert sorted(readiness(world, PLAIN_DAY, "Warning")) == [
        f"QALPHA: An import {over} Opposite schedules offset it.",
        f"RIVAL: An export {over} Opposite schedules offset it.",
    ]


def test_a_tie_of_unknown_capacity_is_named_as_unchecked(world):
    world.load(real_time_prices(PLAIN_DAY, DC_S={"LZ_DC": 10}))
    world.load(quantities(PLAIN_DAY, point="DC_S", RTDCIMP=10))
    assert readiness(world, PLAIN_DAY, "Warning") == [
        "The flow over DC_S was not checked, because its capacity is not entered."
    ]


def test_an_emergency_import_with_no_emergency(world, tie):
    held = [40, 40, 40, 0] + [None] * 92
    world.load(quantities(PLAIN_DAY, point="DC_E", RTEDCIMP=held, VEEPDCTP=held))
    log(world, "rrs", f"{PLAIN_DAY}T00:00", f"{PLAIN_DAY}T01:00")
    log(world, "eea_1", f"{PLAIN_DAY}T00:20", f"{PLAIN_DAY}T00:30")
    assert warned(world) == [
        "RTEDCIMP at DC_E is paid as an emergency import in intervals 1, 3, "
        "but no Emergency Condition is logged for that time (6.6.3.4(2))."
    ]
    log(world, "emergency", "2021-06-14T23:00", f"{PLAIN_DAY}T00:45")
    assert warned(world) == []


@pytest.mark.parametrize(("began", "charged"), [("2021-06-15T10:00", 40), ("2021-06-14T23:00", 96)])
def test_an_rrs_deployment_that_nobody_ended_excuses_only_its_own_day(world, began, charged):
    gas_unit(world)
    world.load(sced(150))
    log(world, "rrs", began)
    [warning] = warned(world)
    assert (
        f"was never ended, so it excuses deviation only through the end of {began[:10]}" in warning
    )
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == dict.fromkeys(
        range(1, charged + 1), "11250.00"
    )


def test_an_rrs_deployment_that_was_ended_weeks_later(world):
    gas_unit(world)
    world.load(sced(150))
    log(world, "rrs", "2021-06-01T10:00", "2021-07-01T10:00")
    [warning] = warned(world)
    assert "is logged until 2021-07-01 10:00 CDT, over 24 hours later" in warning
    assert amounts(world.settle(PLAIN_DAY), "BPDAMT") == {}


@pytest.mark.parametrize(("loaded", "is_late"), [("05-29T23:59", False), ("05-30T00:00", True)])
def test_presidio_costs_are_due_90_days_after_their_month(world, clock, loaded, is_late):
    last = date(2021, 2, 28)
    world.load(prices(last, LZ=1, LZEW=1))
    world.load(quantities(last, RTAML=1))
    clock.move_to(central(f"2021-{loaded}"))
    world.load(table(quantity_rows(last, {"settlement_point": "LZ_WEST"}, VMEBLTP=1000)[:1]))
    late = (
        "The Presidio Exception's cost (VMEBLTP) at LZ_WEST was due by 2021-05-29, 90 days after "
        "the month, and was loaded on 2021-05-30 (6.6.3.5(3))"
    )
    found = [each.partition(". It is")[0] for each in warned(world, last, allow_gaps=True)]
    assert found == ([late] if is_late else [])
