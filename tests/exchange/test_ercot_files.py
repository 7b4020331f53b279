"""The layouts that ERCOT publishes, and total capacity."""

import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

from core import market_time
from outages.models import Outage
from registry.models import Registration
from tests.operations.samples import ISOLATED, register, tables
from tests.world import QUANTITY_HEADER, meter, quantities

UNPLANNED = (
    "Resource Name,Resource Unit Code,Fuel Type,Outage Type,Available MW "
    "Maximum,Available MW During Outage,"
    "Effective MW Reduction Due to Outage,Actual Outage Start,Planned End Date,Actual "
    "End Date,Nature Of Work"
)


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for n, row in enumerate(rows):
                sheet.write_row(n, 0, row)
    return file.getvalue()


def capacity(world, season, year):
    terms, figures, units = tables(world, f"total-capacity/?season={season}&year={year}")
    return {row[0]: row[2:] for row in terms}, {row[0]: row[1:] for row in figures}, units


def test_sara_gives_ercots_own_subtotals(world, shared):
    world.load(
        "\n".join(
            [
                "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,service",
                *(
                    f"{each.code},,,generation,gas,1,,retired"
                    for each in Registration.objects.all()
                ),
            ]
        )
    )
    world.load(
        (shared / "data/SARA-FinalWinter2020-2021.xlsx").read_bytes(),
        "SARA-FinalWinter2020-2021.xlsx",
    )
    terms, _, units = capacity(world, "winter", 2020)
    names = (
        "INSTCAP",
        "HYDROCAP",
        "SWITCHCAP",
        "WINDCAP",
        "SOLARCAP",
        "Storage, which has no term",
        "DCTIECAP",
        "UNSWITCH",
        "PLANIRR",
    )
    assert [terms[name][0] for name in names] == [
        "67227.5",
        "536.4",
        "3710",
        "24962.4",
        "3836.9",
        "183.2",
        "1220",
        "-568",
        "4296.8",
    ]
    regions = {
        name: sum(Decimal(row[4]) for row in units if row[0] == "WINDCAP" and row[3].endswith(name))
        for name in ("Coastal", "Panhandle", "Other")
    }
    assert sum(regions.values()) == Decimal("24962.4")
    assert regions["Coastal"] == Decimal("3441.6")
    assert terms["TOTCAP"][1]


def test_a_later_unit_list(world):
    rows = [
        ["", "Unit Megawatt Capacities"],
        [
            "",
            "UNIT NAME",
            "INR",
            "UNIT CODE",
            "COUNTY",
            "FUEL",
            "ZONE",
            "IN SERVICE YEAR",
            "INSTALLED CAPACITY RATING (MW)",
            "AUGUST 2027 SEASONAL RATING",
        ],
        ["", "Operational Resources (Thermal)"],
        [4, "ALPHA 1", "", "ALPHA_G1", "HOOD", "GAS-CC", "NORTH", 1990, 210, 190],
        [5, "Operational Capacity Total", "", "", "", "", "", "", 210, 190],
        [6, "Operational Resources (Switchable)"],
        [7, "GATE 1", "", "GATE_CT1", "RUSK", "GAS-CC", "NORTH", 2001, 179, 156],
        [8, "Switchable Capacity Unavailable to ERCOT"],
        [9, "GATE 1", "", "GATE_CT1_UNAVAIL", "RUSK", "GAS-CC", "NORTH", 2001, -179, -156],
        [10, "Planned Solar Resources with Executed SGIA"],
        [11, "NEW SUN", "25INR0001", "", "PECOS", "SOLAR", "WEST", 2027, 100, 100],
        [12, "LATE SUN", "25INR0002", "", "PECOS", "SOLAR", "WEST", 2027, 300, 0],
        [
            13,
            "Solar Peak Average Capacity Percentage",
            "",
            "SOLAR_PEAK_PCT",
            "%",
            "",
            "",
            "",
            100,
            76,
        ],
    ]
    file = workbook(Cover=[["Monthly outlook"]], **{"Resource Details": rows})
    assert "3 new, 1 changed" in world.load(file, "MORA.xlsx")
    assert "4 unchanged" in world.load(file, "MORA.xlsx")
    kept = Registration.objects.in_force(date(2027, 7, 1)).get(code="ALPHA_G1")
    assert (kept.qse.code, kept.capacity_mw, kept.summer_hsl_mw) == ("QALPHA", 210, 190)
    terms, _, _ = capacity(world, "summer", 2027)
    assert [
        terms[name][1]
        for name in ("INSTCAP", "RMRCAP", "SWITCHCAP", "UNSWITCH", "PLANIRR", "WINDCAP", "TOTCAP")
    ] == ["690", "300", "156", "-156", "76", None, None]


def test_each_units_term(world):
    register(world, "IGR", "isolated", **ISOLATED)
    register(world, "LIKELY", service="mothballed", return_percent="50")
    register(world, "UNLIKELY", service="mothballed", return_percent="49.9")
    register(world, "JULY", service="planned", in_service_on="2028-07-01")
    register(world, "LATER", service="planned", in_service_on="2028-07-02")
    register(world, "GULF", fuel="wind", county="San Patricio")
    for name, subject, value in (
        ("wind_coastal", "", 60),
        ("wind_other", "", 20),
        ("retiring", "ALPHA_G1", 200),
    ):
        world.api("registrar").create(
            "capacity-figures/",
            {
                "name": name,
                "subject": subject,
                "season": "summer",
                "from_year": 2028,
                "value": value,
            },
        )
    terms, _, units = capacity(world, "summer", 2028)
    # 200 + 500 installed, 300 RMR, 300 mothballed, 300 planned, 180 + 20 wind, less 200 retiring.
    assert terms["TOTCAP"][1] == "1600"
    assert not {"IGR", "LATER"} & {row[1] for row in units}
    assert ["PLANNON", "LATER"] in [row[:2] for row in capacity(world, "winter", 2028)[2]]


def test_the_wind_percentage_comes_from_the_20_peak_hours(world):
    days = market_time.days(date(2025, 12, 1), date(2026, 2, 28))
    peak = date(2026, 1, 20)
    rows = [
        quantities(day, RTAML=[9] * 80 + [1] * 16 if day == peak else 5).partition("\n")[2]
        for day in days
    ]
    world.load("\n".join([QUANTITY_HEADER, *rows[1:]]))
    world.load(meter(peak, "ALPHA_W1", [10] * 40 + [5] * 40 + [25] * 16))
    assert capacity(world, "winter", 2026)[1]["WINDPEAKPCT, Other"] == [None, "Missing"]
    world.load("\n".join([QUANTITY_HEADER, rows[0]]))
    terms, figures, _ = capacity(world, "winter", 2026)
    assert (figures["WINDPEAKPCT, Other"], terms["WINDCAP"]) == (
        ["30", "The 20 peak hours of 2025"],
        ["100", "30"],
    )


def test_the_dc_tie_percentage_comes_from_imports_in_the_latest_eeas(world):
    def percentage():
        return capacity(world, "winter", 2026)[1]["DCTIEPEAKPCT"]

    for name, subject, value in (("dc_tie", "DC_E", "600"), ("dc_tie_percent", "", "70")):
        figure = {"name": name, "subject": subject, "season": "winter", "from_year": 2020}
        world.api("registrar").create("capacity-figures/", figure | {"value": value})
    for kind, start, end in (("eea_1", "06:10", "06:30"), ("eea_2", "06:15", "06:20")):
        times = {"began_at": f"2026-01-20T{start}", "ended_at": f"2026-01-20T{end}"}
        world.api("operator").create("grid-events/", {"kind": kind} | times)
    assert percentage() == ["70", "Entered"]
    day = date(2026, 1, 20)
    emergency = [None] * 25 + [200] + [None] * 70
    world.load(quantities(day, point="DC_E", RTDCIMP=200, RTDCEXP=50, RTEDCIMP=emergency))
    # Five minutes at 150 MW and fifteen at 350 MW average 300 MW.
    assert percentage() == ["50", "The EEAs of 2025"]


def test_the_hub_list_may_gain_columns(world):
    assert "1 new" in world.load("TYPE,NAME\nHub,HB_PAN")
    assert "matches no layout" in world.refusal("TYPE,NAME\nCat,Tom")[0][2]


def test_tomorrows_outage_report_updates_todays(world):
    def report(*rows):
        lines = [UNPLANNED.split(","), *(f"ALPHA,{row}".split(",") for row in rows)]
        return workbook(
            Notes=[["About this report"]],
            Outages=[
                ["Unplanned Resource Outages"],
                [],
                [],
                [],
                *lines,
                [],
                ["2027-01-30", "", "", "", "", "- 1 -", "", "", "", "", "5:00:03 AM"],
            ],
        )

    start = "2027-01-25 08:00"
    first = f"ALPHA_G1,Natural Gas,Forced,200,150,50,{start},2027-02-05 08:00"
    second = f"ALPHA_G1,Natural Gas,Maintenance Level 2,200,0,150,{start},2027-01-29 08:00"
    other = f"ALPHA_W1,Wind,Forced Extension,100,0,100,{start}-06:00,,,Icing"
    today = report(f"{first},,Tube Leak", f"{second},,Vibration", other)
    assert "3 new" in world.load(today, "report.xlsx")
    message = world.load(
        report(f"{second},2027-01-28 12:00,Vibration", f"{first},,Tube Leak"), "report.xlsx"
    )
    assert "0 new, 1 changed, 1 unchanged" in message
    assert "3 unchanged" in world.load(today, "report.xlsx")
    assert sorted(Outage.objects.values_list("type", "status", "nature_of_work")) == [
        ("forced", "active", "TL"),
        ("maintenance_2", "completed", "VR"),
        ("unavoidable_extension", "completed", "OT"),
    ]


def test_ercots_zip_of_network_lists(world, shared):
    world.load(
        "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone\nAEEC_ANTLP_1,,,generation,gas,56,"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("SP_List/CCP_Resource_Names.csv", "CCP_NAME,LOGICALREOURCENODE_NAME\nA,B")
        for pattern in ("Hub_*", "Resource_Node_*", "Settlement_Points_*"):
            [path] = (shared / "data").glob(pattern)
            archive.write(path, f"SP_List/{path.name}")
    assert "Tieline does not read: CCP_Resource_Names.csv" in world.load(
        file.getvalue(), "lists.zip"
    )
    unit = Registration.objects.live().get(code="AEEC_ANTLP_1")
    assert (unit.settlement_point, unit.station, unit.load_zone.code) == ("AEEC", "AEEC", "LZ_WEST")


@pytest.mark.parametrize(
    ("row", "column", "is_refused"), [(1_000_000, 16_000, True), (40, 3, False)]
)
def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_memory(
    world, row, column, is_refused
):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet().write_column(0, 0, ["NAME", "HB_NEW"])
        book.add_worksheet().write(row, column, "stray")
    upload = world.upload(file.getvalue(), "hubs.xlsx")
    assert ["30 million cells" in each["message"] for each in upload.problems] == [
        True
    ] * is_refused
