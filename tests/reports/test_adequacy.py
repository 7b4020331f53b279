"""DC Ties and Off-Line capacity in the short-term adequacy report (3.2.3)."""

from datetime import date

import pytest

from tests.outages.test_planning import TODAY, cop, table
from tests.world import LONG_DAY, central, quantities


def hours(world, query):
    rows = table(world, "adequacy", query)
    return [(row["Net DC Tie import, MW"], int(row["Available, MW"])) for row in rows]


def test_exports_loaded_as_load_at_a_tie_lower_the_available_capacity(world):
    world.load(quantities(TODAY, RTAML=1000))
    # 1,000 MW of thermal and a quarter of the wind.
    assert hours(world, "hours=1") == [("0", 1025)]
    world.load(quantities(TODAY, point="DC_E", RTAML=25, RTDCIMP=10))
    world.load(quantities(TODAY, "RIVAL", "DC_N", RTDCEXP=30))
    assert hours(world, "hours=1") == [("-120", 895)]
    ties = {
        (row["DC Tie"], row["Net, MW"], row["Direction"])
        for row in table(world, "adequacy", "hours=1", 4)
    }
    assert ties == {("DC_E", "90", "Export"), ("DC_N", "30", "Export")}


def test_an_hour_is_the_average_of_its_intervals_and_a_gap_is_named(world):
    # The long day's second 01:00 is its third hour.
    exports = [0] * 8 + [0, 100, 100, 200] + [80, None, 0, 0] + [0] * 84
    world.load(quantities(LONG_DAY, point="DC_E", RTDCEXP=exports))
    query = "start=2021-11-07T01:00-06:00&hours=2"
    assert hours(world, query) == [("-100", 925), ("-20", 1005)]
    notes = world.api("viewer").read(f"reports/adequacy/?{query}")["paragraphs"]
    assert sum("Schedule lacks intervals in 1 hour." in note for note in notes) == 1


@pytest.mark.parametrize(
    ("day", "mw"),
    [(date(2021, 6, 1), "730"), (date(2025, 12, 4), "730"), (date(2025, 12, 5), "450")],
)
def test_offns_is_off_line_capacity_until_real_time_co_optimization(world, clock, day, mw):
    clock.move_to(central(f"{day}T09:00"))
    rows = cop("ALPHA_R1", str(day), [12], "OFFNS", 280) + cop(
        "RIVAL_G1", str(day), [12], "OFF", 450
    )
    rows += cop("ALPHA_G1", str(day), [12], "OUT", 0) + cop("ALPHA_W1", str(day), [12], "OUT", 0)
    world.api("coordinator").create("batches/", {"rows": rows})
    [hour] = table(world, "adequacy", f"start={day}T11:00&hours=1")
    assert (hour["Off-Line available, MW"], hour["Available, MW"]) == (mw, mw)
