"""Outages that are known only from ERCOT's reports. The clock stands at 2027-02-01."""

from importlib import import_module
from itertools import permutations

import pytest
from django.apps import apps

from outages.models import Outage
from outages.services import review
from registry.models import Registration, Station
from tests.core.files.packaging import zipped
from tests.exchange.test_ercot_files import UNPLANNED, workbook
from tests.outages.test_past_hours import mw_out
from tests.outages.test_planning import table
from tests.world import NOW, central


def row(code="ALPHA_G1", start="01-10 10:00", planned="01-15 10:00", end="", **more):
    times = [each and f"2027-{each}" if len(each) < 12 else each for each in (start, planned, end)]
    given = {
        "fuel": "Natural Gas",
        "type": "Forced",
        "most": 200,
        "left": 0,
        "nature": "Other",
    } | more
    cells = [
        code.split("_")[0],
        code,
        given["fuel"],
        given["type"],
        given["most"],
        given["left"],
        0,
    ]
    return ",".join(map(str, [*cells, *times, given["nature"]]))


def report(*rows, day=None):
    title = [f"Resource Outages as of: 2027-{day}"] if day else []
    return "\n".join([*title, UNPLANNED, *rows])


OTHER = row("RIVAL_G1", "01-01 00:00", "01-02 00:00", "01-02 00:00")


@pytest.mark.parametrize(
    ("day", "last_hour_out", "first_hour_back"),
    [("01-11", "01-15T09", "01-15T10"), ("01-20", "01-20T23", "01-21T00")],
)
def test_it_counts_to_its_planned_end_or_the_last_day_reported(
    world, day, last_hour_out, first_hour_back
):
    assert f"the report for 2027-{day}" in world.load(report(row(), day=day))
    assert mw_out(world, last_hour_out, first_hour_back, "08-01T00") == [200, 0, 0]
    assert world.api("coordinator").rows("outages/?attention=overdue") == []


def test_one_that_is_still_out_is_never_overdue(world, clock):
    world.load(report(row(planned="02-03 10:00")))
    assert Outage.objects.get().status == "active"
    clock.move_to(later := central("2027-02-05T00:00"))
    assert mw_out(world, "02-03T09", "02-03T10") == [200, 0]
    assert world.api("coordinator").rows("outages/?attention=overdue") == []
    review.sweep(now=later)
    assert Outage.objects.get().status == "completed"
    # 200 MW for 24 days.
    assert table(world, "outage-statistics", "month=2027-01")[-1]["Unplanned, MWh"] == "115200"


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_later_report_that_leaves_it_out_ends_it_in_any_order_of_loading(world, order):
    reports = [
        report(row(planned="06-01 00:00"), day="01-10"),
        report(row(planned="07-01 00:00", left=50), day="01-11"),
        report(OTHER, day="01-12"),
    ]
    for n in order:
        world.load(reports[n])
    assert mw_out(world, "01-11T23", "01-12T00") == [150, 0]


def test_the_reports_day_comes_from_a_column_or_from_the_files_name(world):
    name = "rpt.00022912.0000000000000000.20270123.050012.UnplannedResOutageRpt.csv"
    assert "the report for 2027-01-20" in world.load(report(row()), name)
    rows = [f"2027-01-23,{OTHER}", f"2027-01-22,{row()}"]
    world.load("\n".join([f"Current As Of,{UNPLANNED}", *rows]))
    assert mw_out(world, "01-22T23", "01-23T00") == [200, 0]


@pytest.mark.parametrize(("most", "left", "out"), [(170, 170, 0), (170, 100, 70), (230, 0, 230)])
def test_its_mw_out_are_its_own_maximum_less_its_available_mw(world, most, left, out):
    world.load(report(row(end="01-10 20:00", most=most, left=left)))
    assert mw_out(world, "01-10T12") == [out]
    assert table(world, "outage-statistics", "month=2027-01")[-1]["Unplanned, MWh"] == str(10 * out)
    chart = world.browser("coordinator").get("/outages/timeline/?start=2027-01-09").context["chart"]
    assert any(f"Other Resources: {out}\n" in each.tip for each in chart.columns)


def test_odd_rows_of_a_published_report_load_with_notes(world):
    message = world.load(
        report(
            row(fuel="Unobtainium", type="Startup Failure", nature="Gremlins"),
            row("ALPHA_W1", end="01-10 10:00"),
            row("ALPHA_R1", "2026-11-01 01:50", "2999-12-31 00:00", "2026-11-01 01:10"),
            row("RIVAL_G1", "2026-03-08 02:30", "2026-03-09 00:00", "2026-03-09 00:00"),
        )
    )
    for named in ("Unobtainium", "Startup Failure", "Gremlins", "ALPHA_W1", "2999"):
        assert named in message
    stored = {each.equipment: each for each in Outage.objects.all()}
    assert set(stored) == {"ALPHA_G1", "ALPHA_R1", "RIVAL_G1"}
    assert stored["ALPHA_G1"].description == "Gremlins. Outage Type: Startup Failure"
    assert (stored["ALPHA_R1"].ends_at - stored["ALPHA_R1"].starts_at).seconds == 20 * 60
    assert stored["RIVAL_G1"].starts_at == central("2026-03-08T03:30")


def test_unregistered_units_are_refused_skipped_or_registered(world):
    file = report(row(), row("ELM_G1", most=90))
    assert "--skip-unknown" in world.refusal(file)[0][2]
    assert "ELM_G1" in world.load(file, skip_unknown=True)
    assert Outage.objects.get().equipment == "ALPHA_G1"
    world.load(file, register_missing=True)
    assert Registration.objects.get(code="ELM_G1").capacity_mw == 90


def test_rows_that_the_first_release_left_open_get_their_end(world):
    world.load(report(row(), row("ALPHA_R1", "01-20 10:00", "01-20 11:00", most=300)))
    Outage.objects.update(
        status="active",
        presumed_end=None,
        reported_day=None,
        reported_hsl_mw=None,
        last_day="9999-12-31",
    )
    assert mw_out(world, "08-01T00") == [500]
    import_module("outages.migrations.0005_end_reported_outages").end_them(apps, None)
    assert mw_out(world, "01-20T23", "01-21T00", "08-01T00") == [500, 0, 0]
    review.sweep(now=NOW)
    assert set(Outage.objects.values_list("status", flat=True)) == {"completed"}


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("August 2024 MORA", "summer_hsl_mw"),
        ("September 2024 MORA", "fall_hsl_mw"),
        ("May 2025", "spring_hsl_mw"),
        ("Jan-25", "winter_hsl_mw"),
    ],
)
def test_a_monthly_unit_list_rates_its_season_and_fills_in_nothing(world, heading, field):
    rows = [
        ["UNIT NAME", "UNIT CODE", "COUNTY", "FUEL", "ZONE", "INSTALLED CAPACITY (MW)", heading],
        ["PINE 1", "PINE_CT1", "TRAVIS", "GAS-GT", "SOUTH", 100, 80],
        ["PINE 1 UPGRADE", "PINE_CT1", "TRAVIS", "GAS-GT", "SOUTH", 5, 5],
        ["PINE 2", "PINE_CT2", "TRAVIS", "HYDROGEN", "SOUTH", 100, ""],
        ["ALPHA 1", "ALPHA_G1", "HOOD", "HYDROGEN", "NORTH", 200, 190],
    ]
    message = world.load(workbook(Details=rows), "units.xlsx")
    assert "HYDROGEN" in message and "second listings" in message
    units = Registration.objects.live().filter(code__in=["ALPHA_G1", "PINE_CT1", "PINE_CT2"])
    assert list(units.order_by("code").values_list("fuel", "capacity_mw", field)) == [
        ("gas", 200, 190),
        ("gas", 100, 80),
        ("other", 100, None),
    ]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("later", "outages", "out"),
    [({"left": 100}, 1, 100), ({"type": "Forced Extension", "nature": "Vibration"}, 2, 200)],
)
def test_a_later_report_reopens_an_outage_or_adds_another_with_its_start(
    world, order, later, outages, out
):
    reports = [
        report(row(left=100, end="01-11 09:00"), day="01-11"),
        report(row(**later), day="01-12"),
    ]
    for each in reports[::order]:
        world.load(each)
    assert Outage.objects.count() == outages
    assert mw_out(world, "01-14T00", "01-16T00") == [out, 0]


def test_undated_reports_follow_the_zips_order_and_an_end_is_always_taken(world):
    first = report(row(), row("ALPHA_R1", "01-13 10:00", "01-13 11:00"))
    world.load(zipped({"first.csv": first, "second.csv": report(row(left=150))}), "reports.zip")
    assert mw_out(world, "01-14T00") == [50]
    assert "Not applied, as the stored Outage comes from a later" in world.load(report(row(left=9)))
    world.load(report(row(left=150, end="01-11 10:00")))
    assert mw_out(world, "01-11T09", "01-11T10") == [50, 0]


def test_an_open_outage_that_turns_out_to_have_no_length_counts_for_nothing(world):
    world.load(report(row(), day="01-11"))
    world.load(report(row(end="01-10 10:00"), day="01-14"))
    assert mw_out(world, "01-10T12", "01-13T00") == [0, 0]


def test_an_odd_code_a_blank_type_and_a_blank_maximum_do_not_stop_a_report(world):
    blanks = "ALPHA,ALPHA_G1,Natural Gas,,,50,100,2027-01-10 10:00,2027-01-15 10:00,,Other"
    assert "A&B_G1" in world.load(report(blanks, row("A&B_G1")))
    assert Outage.objects.get().type == "forced"
    assert mw_out(world, "01-11T00") == [100]


def test_a_unit_list_is_not_misled_by_its_release_date_or_other_figures(world):
    rows = [
        ["Released November 5 2020"],
        ["UNIT NAME", "UNIT CODE", "COUNTY", "FUEL", "ENERGY (MWH)", "CAPACITY FACTOR", "RATING"],
        ["PINE 1", "PINE_CT1", "TRAVIS", "GAS-GT", 400, 0.4, 90],
        ["PINE 2", "PINE_CT2&3", "TRAVIS", "GAS-GT", 400, 0.4, 90],
    ]
    assert "PINE_CT2&3" in world.load(workbook(WinterCapacities=rows), "units.xlsx")
    unit = Registration.objects.live().get(code__startswith="PINE")
    assert (unit.winter_hsl_mw, unit.fall_hsl_mw) == (90, None)


def test_a_station_with_no_single_load_zone_is_named_and_left_out(world):
    header = "SUBSTATION,SETTLEMENT_LOAD_ZONE\n"
    message = world.load(header + "OAK,LZ_WEST\nELM,LZ_SOUTH\nELM,LZ_CPS\nFIR,DC_S\nASH,\n")
    assert all(name in message for name in ("ELM", "FIR", "ASH"))
    assert list(Station.objects.values_list("code", "load_zone__code")) == [("OAK", "LZ_WEST")]
    assert "is not a Load Zone" in world.refusal(header + "OAK,MARS\n")[0][2]


def test_reports_joined_into_one_file_update_an_outage_whose_planned_end_moved(world):
    world.load("\n".join([report(row()), report(row(planned="01-19 10:00", end="01-13 10:00"))]))
    assert Outage.objects.count() == 1
    assert mw_out(world, "01-13T09", "01-14T00") == [200, 0]
