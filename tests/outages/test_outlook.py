"""The margin for any date. The fleet gives 1,025 MW, and the clock stands at 2027-02-01 09:00."""

import random
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from core import market_time
from core.rulebook.services import Rulebook
from outages.models import Outage
from outages.selectors import daily_limit
from outages.selectors.adequacy import Adequacy
from outages.selectors.demand import demand_between, shares_of_peak
from outages.selectors.outlook import Outlook, Placement
from tests.outages.test_past_hours import add_train
from tests.outages.test_planning import TODAY, cop, forecast
from tests.outages.test_requests import path
from tests.outages.test_rules import set_rule
from tests.settlement.drawn import resources
from tests.world import NOW, central, interval_names, quantities


def native_load(world, loads):
    """`loads` has the MW of every hour of a day, or a function of the hour ending."""
    rows = [
        f"{day:%m/%d/%Y} {hour:02}:00{' DST' if flag == 'Y' else ''},"
        f"{mw(hour) if callable(mw) else mw}"
        for day, mw in ((date.fromisoformat(name), mw) for name, mw in loads.items())
        for hour, quarter, flag in interval_names(day)
        if quarter == 1
    ]
    world.load("\n".join(["Hour Ending,ERCOT", *rows]), "Native_Load.csv")


def estimates(day):
    found = demand_between(date.fromisoformat(day), date.fromisoformat(day), Rulebook())
    return [mw / 10**6 if mw >= 0 else None for mw in found.units.tolist()]


def margin(world, outage):
    return world.api("entity").read(f"{path(outage)}margin/")


def test_the_estimate_agrees_with_ercots_workbooks_read_another_way(world, shared):
    recorded = defaultdict(list)
    for year in (2023, 2024):
        file = shared / f"data/Native_Load_{year}.xlsx"
        world.load(file.read_bytes(), file.name)
        header, *rows = CalamineWorkbook.from_path(file).get_sheet_by_index(0).to_python()
        for row in rows:
            day = date(int(row[0][6:10]), int(row[0][:2]), int(row[0][3:5]))
            recorded[day, int(row[0][11:13])].append(row[header.index("ERCOT")])

    def highest(day, hour):
        found = []
        for year in range(2022, 2026):
            is_missing = (day.month, day.day) == (2, 29) and year != 2024
            same = date(year, day.month, 28 if is_missing else day.day)
            for offset in range(-7, 8):
                found += recorded[same + timedelta(offset), hour]
        return max(found)

    set_rule(world, "DEMAND_GROWTH", "1.07", "2028-01-01")
    days = [date(2028, 1, 1) + timedelta(n) for n in range(366)]
    expected = [
        1.07 * highest(day, hour)
        for day in days
        for hour, quarter, _ in interval_names(day)
        if quarter == 1
    ]
    found = demand_between(days[0], days[-1], Rulebook())
    assert (found.units / 10**6).tolist() == pytest.approx(expected, abs=1e-5)
    assert max(expected) / 1.07 == pytest.approx(85_464.1, abs=0.05)
    [share] = shares_of_peak([central("2028-01-01T05:00")])
    assert float(share) == pytest.approx(expected[5] / max(expected), abs=1e-6)


def test_the_estimate_reaches_seven_days_across_the_years_turn_and_clock_changes(world):
    by_hour = {"2025-03-10": lambda hour: hour, "2025-11-02": lambda hour: 100 + hour}
    native_load(world, {"2025-12-28": 700, "2024-02-29": 500} | by_hour)
    assert [estimates(day)[0] for day in ("2028-01-04", "2028-01-05")] == [700, None]
    assert [estimates(day)[0] for day in ("2027-12-20", "2027-12-21")] == [None, 700]
    assert [estimates(day)[0] for day in ("2027-02-21", "2027-02-22")] == [None, 500]
    assert [estimates(day)[0] for day in ("2027-03-07", "2027-03-08")] == [500, 1]
    assert estimates("2027-03-14") == [1, 2, *range(4, 25)]
    assert estimates("2027-11-07") == [101, 102, *range(102, 125)]
    assert shares_of_peak([central("2027-02-22T00:00"), central("2027-07-01T00:00")]) == [
        Decimal("0.714286"),
        None,
    ]


def test_beyond_the_forecast_the_margin_is_an_estimate_with_dated_parameters(world):
    forecast(world, days=29)
    native_load(world, {"2026-03-01": 700})
    set_rule(world, "DEMAND_GROWTH", "1.1", "2027-03-03")
    set_rule(world, "FORCED_OUTAGE_ALLOWANCE_MW", "40")
    set_rule(world, "REQUIRED_RESERVE_MW", "50")
    found = margin(world, world.outage("2027-03-01T00:00", 72))
    assert [(each["with_mw"], each["is_estimate"]) for each in found["hours"][::24]] == [
        ("225", False),
        ("85", True),
        ("15", True),
    ]
    assert (found["hours_short"], found["tightest"]["reserve_mw"]) == (24, "50")
    assert "For 48 hours it is an estimate from past Native Load, with 40 MW" in found["summary"]


def test_an_outage_is_studied_over_its_whole_length_and_unknown_hours_are_said(world):
    native_load(world, {"2026-03-01": 500, "2026-08-10": 900})
    found = margin(world, world.outage("2027-03-01T00:00", 24 * 200))
    assert (len(found["hours"]), found["tightest"]["with_mw"]) == (4800, "-75")
    assert found["tightest"]["hour_start"] == "2027-08-03T00:00:00-05:00"
    assert found["hours"][1000]["with_mw"] is None
    assert f"stored for {4800 - (8 + 15) * 24:,} of the 4,800 hours" in found["summary"]


def test_the_outlook_counts_what_the_adequacy_report_counts(world, clock):
    world.load(resources(SEASONAL_G1={"capacity_mw": "90", "spring_hsl_mw": "61"}))
    world.outage("2027-02-01T02:00", 3, type="forced", available_mw="120")  # Overdue.
    stepped = world.outage("2027-02-01T03:00", 90, type="forced", resource="ALPHA_R1")
    world.api("entity").change(path(stepped), available_mw="70")
    dice = random.Random(3)
    for _ in range(14):
        start = NOW + timedelta(minutes=30 * dice.randint(2, 1350))
        code = dice.choice(["ALPHA_G1", "ALPHA_W1", "SEASONAL_G1"])
        mw = dice.choice(["0", "30", "55"])
        hours = dice.randint(1, 300)
        world.outage(start, hours, type="maintenance_3", resource=code, available_mw=mw)
    forecast(world)
    rows = []
    for day in ("2027-02-01", "2027-02-03"):
        rows += cop("ALPHA_G1", day, range(1, 20), "ON", 190)
        rows += cop("ALPHA_W1", day, range(5, 25), "ON", 60)
    world.api("coordinator").create("batches/", {"rows": rows})
    world.load(quantities(TODAY, "RIVAL", "DC_E", RTDCEXP=30))
    hours = market_time.hours(NOW, 1000)
    outlook = Outlook(hours[0], hours[-1], now=NOW)
    assert outlook.margin[9:1009].tolist() == Adequacy(hours, now=NOW).margin.tolist()
    for outage in Outage.objects.filter(ends_at__gt=NOW):
        found = Outlook.around([outage], now=NOW).margins([Placement.of(outage)])
        report = Adequacy(found.hours, now=NOW, leaving_out=outage.pk)
        cost = report.cost_of(outage.resource_id, outage.available_mw)
        assert found.without.tolist() == report.margin.tolist()
        assert found.after.tolist() == (report.margin - cost).tolist()


def test_a_request_is_tried_at_other_times_with_no_query(world, django_assert_num_queries):
    forecast(world, {"2027-03-01": 900})
    world.outage("2027-03-04T00:00", 24, resource="RIVAL_G1", by="rival", available_mw="250")
    set_rule(world, "NPRR1108", "1")
    set_rule(world, "PLANNED_OUTAGE_LIMIT_MW", "400")
    set_rule(world, "PLANNED_OUTAGE_LIMIT_MW", "450", "2027-03-05")
    outage = Outage.objects.get(pk=world.outage("2027-03-01T06:00", 6)["id"])
    outlook = Outlook.around([outage], now=NOW, days=10)
    with django_assert_num_queries(0):
        tried = [outlook.assess(outage, central(f"2027-03-0{n}T06:00")) for n in (1, 4, 5)]
    assert [(each.lowest_margin_mw, each.limit.room_mw) for each in tried] == [
        (-75, 200),
        (-25, -50),
        (225, 250),
    ]
    assert [each.passes_margin for each in tried] == [False, False, True]
    assert [each.passes_limit for each in tried] == [True, False, True]


@pytest.mark.parametrize(("available_mw", "room_mw"), [("50", 0), ("49", -1)])
def test_the_limits_room_runs_out_where_approval_is_refused(world, available_mw, room_mw):
    world.outage("2027-03-01T20:00", 4, resource="RIVAL_G1", by="rival", available_mw="250")
    world.outage("2027-03-01T00:00", 2, available_mw="120")
    world.outage("2027-03-01T00:00", 9, resource="ALPHA_W1", type="maintenance_3")
    set_rule(world, "NPRR1108", "1")
    set_rule(world, "PLANNED_OUTAGE_LIMIT_MW", "400")
    asked = world.outage("2027-03-01T06:00", 40, available_mw=available_mw)
    outage = Outage.objects.get(pk=asked["id"])
    limit = Outlook.around([outage], now=NOW).assess(outage).limit
    assert (limit.day, limit.room_mw) == (date(2027, 3, 1), room_mw)
    assert bool(daily_limit.excess(outage)) is (room_mw < 0)


def test_what_is_kept_between_requests_follows_each_kind_of_change(world):
    outage = world.outage("2027-03-01T06:00", 1)
    assert margin(world, outage)["tightest"] is None
    native_load(world, {"2026-03-01": 700})
    assert margin(world, outage)["tightest"]["with_mw"] == "125"
    set_rule(world, "FORCED_OUTAGE_ALLOWANCE_MW", "25")
    assert margin(world, outage)["tightest"]["with_mw"] == "100"
    world.load(resources(NEW_G1={"capacity_mw": "80"}))
    assert margin(world, outage)["tightest"]["with_mw"] == "180"


def test_two_units_of_a_train_take_more_together_than_either(world):
    add_train(world)
    forecast(world, days=9)
    first = {"resource": "TRAIN_1", "unit": "GT1", "available_mw": "240"}
    second = {"resource": "TRAIN_1", "unit": "GT2", "available_mw": "245"}
    world.outage("2027-02-05T06:00", 2, type="maintenance_2", **first)
    found = margin(world, world.outage("2027-02-05T07:00", 2, **second))
    # The train gives 500 MW whole, 240 without GT1, 245 without GT2, and nothing without both.
    assert [(each["without_mw"], each["with_mw"]) for each in found["hours"]] == [
        ("665", "425"),
        ("925", "670"),
    ]
