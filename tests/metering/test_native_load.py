"""ERCOT's hourly Native Load."""

from datetime import date
from decimal import Decimal

import pytest

from core import market_time
from metering.models import SeriesDay
from metering.packing.codec import GAP
from metering.selectors import hourly
from tests.metering.files import csv, day_of, stored

HEADER = "Hour Ending,COAST,EAST,FWEST,NORTH,NCENT,SOUTH,SCENT,WEST,ERCOT"
OLD_HEADER = "Hour_End,COAST,EAST,FAR_WEST,NORTH,NORTH_C,SOUTHERN,SOUTH_C,WEST,ERCOT"
ZONES = "1,2,3,4,5,6,7,8"


def year_of_load(year):
    start = market_time.day_start(date(year, 1, 1))
    return hourly.native_load(market_time.hours(start, 8784 if year == 2024 else 8760))


@pytest.mark.parametrize(
    ("year", "peak"), [(2022, "80037.8"), (2023, "85464.1"), (2024, "85198.9")]
)
def test_a_real_year_is_whole_and_has_its_known_peak(shared, world, year, peak):
    world.load((shared / f"data/Native_Load_{year}.xlsx").read_bytes(), f"Native_Load_{year}.xlsx")
    load = year_of_load(year)
    assert GAP not in load
    assert round(Decimal(int(load.max())) / 10**6, 1) == Decimal(peak)


def test_the_year_so_far_ends_where_its_rows_do(shared, world):
    message = world.load((shared / "data/Native_Load_2025.xlsx").read_bytes(), "load.xlsx")
    assert message.startswith("59 series-days from 2025-01-01 to 2025-02-28")


@pytest.mark.parametrize("header", [HEADER, OLD_HEADER])
def test_each_weather_zone_is_stored_and_anyone_can_see_it(world, header):
    world.load(csv(header, f"06/03/2023 24:00,{ZONES},36"), by="coordinator")
    day = day_of("NATIVE_LOAD")
    assert day.operating_day == date(2023, 6, 3)
    [row] = world.api("rival").rows("interval-data/?determinant=NATIVE_LOAD")
    columns = world.api("rival").read(f"interval-data/{row['id']}/")["columns"]
    assert [Decimal(values[23]) for values in columns.values()] == [36, *range(1, 9)]
    assert columns["north_central"][23] == "5.000000"
    assert b"North Central" in world.browser("rival").get(day.get_absolute_url()).content


@pytest.mark.parametrize(
    "stamps",
    [
        ["11/05/2023 02:00", "11/05/2023 02:00 DST", "11/05/2023 03:00"],
        ["11/05/2023 01:59:59.997", "11/05/2023 02:00", "11/05/2023 02:59:58"],
        ["2023-11-05T07:00Z", "2023-11-05T08:00Z", "2023-11-05T03:00-06:00"],
    ],
)
def test_the_long_day(world, stamps):
    world.load(csv(HEADER, *(f"{at},{ZONES},{mw}" for mw, at in enumerate(stamps))))
    assert stored("NATIVE_LOAD", field="system") == {1: 0, 2: 1, 3: 2}


def test_it_is_ercots_to_load_and_is_hourly(world):
    world.refusal(csv(HEADER, f"06/03/2023 01:00,{ZONES},36"), by="qse")
    assert "end of an hour" in world.refusal(csv(HEADER, f"06/03/2023 01:30,{ZONES},36"))[0][2]
    assert not SeriesDay.objects.exists()


def test_a_flag_decides_the_repeated_hour(world):
    rows = [f"11/05/2023 02:00,{ZONES},22,Y", f"11/05/2023 02:00,{ZONES},11,N"]
    world.load(csv(f"{HEADER},DSTFlag", *rows))
    assert stored("NATIVE_LOAD", field="system") == {1: 11, 2: 22}


@pytest.mark.parametrize(
    ("header", "values"),
    [("ERCOT,Wind Installed MW", "99,5"), ("Total,Coast,Model,InUseFlag", "99,9,A,Y")],
)
def test_another_hourly_report_is_not_taken_for_it(world, header, values):
    world.load(csv("Hour Ending,ERCOT", "06/03/2023 01:00,36"), "Native_Load_2023.csv")
    world.refusal(csv(f"Hour Ending,{header}", f"06/03/2023 01:00,{values}"))
    assert stored("NATIVE_LOAD", field="system") == {0: 36}
