"""Small files that each have a trait of a real download, read in place beside the real ones."""

from datetime import date
from decimal import Decimal

import pytest

from core.tables import notes
from metering.models import SeriesDay
from outages.models import Outage
from registry.models import Registration, Station
from reports.selectors import outage_capacity
from settlement.models import PriceCorrection
from tests.world import NOW, central

DAY = date(2023, 6, 3)


@pytest.fixture
def upload(world, shared):
    def upload(name, **options):
        return world.upload((shared / "cases" / name).read_bytes(), name, **options)

    assert upload("resources.csv").problems == []
    return upload


@pytest.fixture
def load(upload):
    def load(name, **options):
        job = (loaded := upload(name, **options)).job
        assert job.status == "succeeded", (job.message, loaded.problems)
        return job.message

    return load


def stored(subject, day=DAY):
    return SeriesDay.objects.newest().get(series__subject=subject, operating_day=day)


def mw_out(hour):
    capacity = outage_capacity.compute(start=central(hour), hours=1, now=NOW)
    return sum(series[0] for series in capacity.megawatts())


def test_the_sced_disclosures_sibling_is_skipped(load):
    assert "60d_Load_Resource_Data_in_SCED-02-AUG-23.csv" in load("sced_disclosure.zip")
    assert SeriesDay.objects.get() == stored("OAK_G1")
    assert stored("OAK_G1").columns["base_point"] == [50]


def test_the_settlement_points_sibling_is_skipped(load):
    assert "NOIE_Mapping.csv" in load("settlement_points.zip")
    assert Station.objects.get(code="ELM").load_zone.code == "LZ_SOUTH"


def test_an_empty_member_is_named(load):
    assert "Skipped, as having no rows: meters.csv." in load("header_only_member.zip")
    assert stored("OAK_RN").values[0] == 20


def test_an_add_ins_hidden_sheet_is_skipped(load):
    assert "Skipped, as hidden" in load("mora_hidden_sheet.xlsx")
    assert Registration.objects.live().filter(code="PINE_CT1").exists()


def test_a_rating_is_headed_by_its_month(load):
    load("mora_rating.xlsx")
    unit = Registration.objects.live().latest("id")
    assert (unit.summer_hsl_mw, unit.capacity_mw) == (80, 100)


def test_unlisted_fuels_load(load):
    load("np346_fuels.csv")
    assert Outage.objects.count() == 2


@pytest.mark.parametrize("names", [["np346_two_days.zip"], ["np346_day1.csv", "np346_day2.csv"]])
def test_successive_daily_reports_give_one_completed_outage(load, names):
    for name in names:
        load(name)
    assert Outage.objects.get().status == "completed"
    assert (mw_out("2023-08-01T12:00"), mw_out("2023-09-01T00:00")) == (200, 0)


def test_a_time_in_the_repeated_hour_is_the_first(load):
    assert notes.REPEATED_HOUR in load("np346_repeated_hour.xlsx")
    outage = Outage.objects.get()
    times = [outage.actual_start, outage.planned_end, outage.actual_end]
    # 01:00 CDT is 06:00 UTC.
    assert {time.hour for time in times if time and time.hour in (6, 7)} == {6}


def test_a_rows_own_maximum_gives_its_reduction(load):
    load("np346_no_reduction.csv")
    assert (Outage.objects.count(), mw_out("2023-07-01T12:00")) == (1, 0)


@pytest.mark.parametrize(
    ("name", "bus", "day", "price"),
    [
        ("lmp_underscore_bus.csv", "_XY_L_1", DAY, "21.00"),
        ("lmp_capped.csv", "OAK_1", date(2026, 9, 8), "31.50"),
    ],
)
def test_lmps(load, name, bus, day, price):
    load(name)
    assert stored(bus, day).values == [Decimal(price)]


def test_a_market_wide_file_loads_for_one_fleet(upload, load):
    assert "--skip-unknown" in upload("sced_other_units.csv").problems[0]["message"]
    assert "ELM_CC1_2" in load("sced_other_units.csv", skip_unknown=True)
    assert SeriesDay.objects.get() == stored("OAK_G1")


@pytest.mark.parametrize("name", ["rt_price_correction.csv", "dam_price_correction.csv"])
def test_a_price_correction_goes_through_the_process(load, name):
    load(name)
    assert stored("LZ_NORTH").values[0] == Decimal("25.55")
    assert PriceCorrection.objects.get().operating_day == DAY


def test_dam_data_is_not_taken_for_a_cop(upload, load):
    load("cop.csv")
    assert "DAM Generation Resource" in upload("dam_gen_resource_data.csv").problems[0]["message"]
    cop = stored("OAK_G5").columns
    assert [cop[name][0] for name in ("status", "hsl", "lsl")] == ["OUT", 0, 0]


def test_a_file_sent_twice_on_the_long_day_fills_one_hour(load):
    load("retry_on_long_day.zip")
    values = stored("OAK_RN", date(2023, 11, 5)).values
    assert {index: value for index, value in enumerate(values) if value is not None} == {4: 11}


def test_placeholder_rows_are_left_out(load):
    load("as_plan_not_applicable.csv")
    assert SeriesDay.objects.get() == stored("REGUP")
    assert stored("REGUP").values[0] == 400


def test_weather_zones_are_not_forecast_zones(load):
    load("weather_zone_forecast.csv")
    first_hour = {name: values[0] for name, values in stored("ERCOT").columns.items()}
    assert {name: mw for name, mw in first_hour.items() if mw is not None} == {"system": 49200}


def test_the_latest_version_of_a_cops_hour_stands(load):
    load("cop_all_updates.csv")
    assert stored("OAK_G7").columns["hsl"][0] == 180
