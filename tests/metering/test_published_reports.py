"""ERCOT's reports as they come: their names, spellings, placeholders and look-alikes."""

from decimal import Decimal

import pytest

from metering.models import SeriesDay
from tests.metering.files import COP, DAM, LMP, SCED, archive, csv, day_of, stored
from tests.world import PRICE_HEADER

WEATHER_ZONES = "Coast,East,FarWest,North,NorthCentral,SouthCentral,Southern,West"
WEATHER_MW = "13000,1500,6000,1400,14000,8000,4000,1300"


@pytest.mark.parametrize(
    ("written", "name"), [("_XY_L_1", "_XY_L_1"), ("a&m\u00a0138#2", "A&M_138#2")]
)
def test_a_bus_or_point_keeps_ercots_name(world, written, name):
    world.load(csv(LMP, f"06/03/2023 00:00:15,N,{written},21.00"))
    world.load(csv(PRICE_HEADER, f"06/03/2023,1,1,{written},RN,22,N"))
    world.load(csv(DAM, f"06/03/2023,01:00,{written},23,N"))
    assert [stored(kind, name)[0] for kind in ("RTLMP", "RTSPP", "DASPP")] == [21, 22, 23]


@pytest.mark.parametrize("written", ["???", "X" * 65, "A\x07B"])
def test_what_cannot_be_a_name_is_refused(world, written):
    [(row, column, _)] = world.refusal(csv(LMP, f"06/03/2023 00:00:15,N,{written},21.00"))
    assert (row, column) == (2, "ElectricalBus")


@pytest.mark.parametrize(
    ("header", "row", "determinant", "field"),
    [
        (
            "SCEDTimestamp,RepeatedHourFlag,ElectricalBus,UncappedLMP,CappedLMP",
            "09/08/2026 10:00:15,N,OAK_1,33.25,31.50",
            "RTLMP",
            "value",
        ),
        (
            "SCEDTimestamp,repeatHourFlag,settlementPoint,LMP",
            "2026-09-08T10:00:15,False,OAK_RN,31.5",
            "RTLMP",
            "value",
        ),
        (
            "SCEDTimestamp,RepeatedHourFlag,SystemLambda,RTRDPA,RTRDPARUS,RTOLHSL",
            "12/05/2025 00:00:20,N,20,31.5,1,60000",
            "RTRDPA",
            "value",
        ),
        (
            "SCEDTimestamp,repeatHourFlag,RTORPA,RTORDPA,RTRDPA",
            "2025-12-04T00:00:20,False,2,31.5,",
            "RTRDPA",
            "value",
        ),
        (
            "deliveryDate,qseName,resourceName,hourEnding,status,highSustainedLimit,"
            "lowSustainedLimit,REGUP,REGDN",
            "2023-06-03,QALPHA,ALPHA_G1,01:00,ON,100,10,5,31.5",
            "COP",
            "reg_down",
        ),
        (
            "SCED Time Stamp,Repeated Hour Flag,QSE,Resource Name,Resource Type,HSL,LSL,"
            "Telemetered Resource Status,Base Point,Telemetered Net Output ,State of Charge",
            "03/19/2026 00:00:19,N,QALPHA,ALPHA_G1,ESR,100,-100,ON,-20,31.5,49.1",
            "SCED",
            "output",
        ),
        (
            "postedDatetime,deliveryDate,hourEnding,ancillaryType,quantity,DSTFlag",
            "2023-06-02T05:00:00,2023-06-03,01:00,REGUP,31.5,False",
            "AS_PLAN",
            "value",
        ),
    ],
    ids=["capped", "API LMP", "adder", "both adders", "API COP", "storage", "API plan"],
)
def test_each_spelling_is_read(world, header, row, determinant, field):
    world.load(csv(header, row))
    assert stored(determinant, field=field) == {0: Decimal("31.5")}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "Delivery Date,Hour Ending,Resource Name,HSL,LSL,Resource Status,Awarded Quantity",
            "06/03/2023,1,ALPHA_G1,200,50,ON,120",
        ),
        (
            "Delivery Date,Hour Ending,Settlement Point,QSE Name,Energy Only Bid Award in MW,"
            "Settlement Point Price,Bid ID",
            "06/03/2023,1,LZ_NORTH,QALPHA,5,26.5,77",
        ),
        (
            "DeliveryDate,HourEnding,AncillaryType,Price,Quantity,DSTFlag",
            "06/03/2023,01:00,REGUP,2.5,900,N",
        ),
        (
            "SCEDTimestamp,RepeatedHourFlag,MeterName,MeterLMP,RTORPA,RTORDPA,FinalLMP",
            "06/03/2023 00:00:15,N,M1,20,1,2,23",
        ),
        (
            "SCEDTimestamp,RepeatedHourFlag,ElectricalBus,UncappedLMP",
            "09/08/2026 10:00:15,N,OAK_1,33.25",
        ),
        (SCED.removesuffix(",Telemetered Net Output"), "06/03/2023 00:00:15,N,ALPHA_G1,200,ON,50"),
        (
            "OperDay,HourEnding,COAST,EAST,FAR_WEST,NORTH,WEST,TOTAL,DSTFlag",
            "06/03/2023,01:00,1,1,1,1,1,5,N",
        ),
    ],
    ids=["DAM units", "DAM awards", "offer curve", "SOG LMPs", "uncapped", "cut", "actual load"],
)
def test_a_report_that_only_shares_columns_stores_nothing(world, header, row):
    world.refusal(csv(header, row))
    assert not SeriesDay.objects.exists()


def test_a_load_resources_runs_are_skipped_beside_the_generators(world):
    loads = csv(
        "SCED Time Stamp,Resource Name,Resource Status,Max Power Consumption,Base Point",
        "06/03/2023 00:00:15,MILL_LD1,ONRL,20,",
    )
    message = world.load(archive(loads, csv(SCED, "06/03/2023 00:00:15,N,ALPHA_G1,200,ON,50,49")))
    assert stored("SCED", field="base_point") == {0: 50}
    assert "part0.csv" in message


def test_weather_zones_are_not_taken_for_forecast_zones(world):
    header = f"DeliveryDate,HourEnding,{WEATHER_ZONES},SystemTotal,Model,InUseFlag,DSTFlag"
    message = world.load(
        csv(
            header,
            f"06/03/2023,1:00,{WEATHER_MW},49200,E,Y,N",
            f"06/03/2023,1:00,{WEATHER_MW},51000,A3,N,N",
        )
    )
    firsts = {name: values[0] for name, values in day_of("LOAD_FORECAST").columns.items()}
    assert firsts == {"system": 49200, "north": None, "south": None, "west": None, "houston": None}
    assert "Weather zones are not Forecast Zones" in message


def test_forecast_zones_are_stored(world):
    header = "DeliveryDate,HourEnding,North,South,West,Houston,SystemTotal"
    world.load(csv(header, "06/03/2023,1:00,1,2,3,4,10"))
    assert [values[0] for values in day_of("LOAD_FORECAST").columns.values()] == [10, 1, 2, 3, 4]


@pytest.mark.parametrize("placeholder", ["Not Applicable,0", "Not Applicable,", ","])
def test_a_placeholder_service_is_left_out(world, placeholder):
    header = "DeliveryDate,HourEnding,AncillaryType,Quantity"
    row = f"06/04/2023,01:00,{placeholder}"
    assert "Left out, as placeholders" in world.load(csv(header, row))
    assert "Left out, as placeholders" in world.load(csv(header, "06/03/2023,1,REGUP,400", row))
    assert stored("AS_PLAN") == {0: 400}


@pytest.mark.parametrize(
    ("header", "blank", "partial", "column"),
    [
        (COP, "06/03/2023,ALPHA_G1,1,,,", "06/03/2023,ALPHA_G1,1,ON,,5", "High Sustained Limit"),
        (
            SCED,
            "06/03/2023 00:00:15,N,ALPHA_G1,,,,",
            "06/03/2023 00:00:15,N,ALPHA_G1,200,ON,,49",
            "Base Point",
        ),
    ],
    ids=["COP", "SCED"],
)
def test_a_row_with_no_values_is_a_placeholder_but_one_with_some_is_wrong(
    world, header, blank, partial, column
):
    assert "Left out, as placeholders (1 row)." in world.load(csv(header, blank))
    assert world.refusal(csv(header, partial)) == [(2, column, "A value is required.")]
    assert not SeriesDay.objects.exists()


def test_a_run_whose_status_is_not_available_is_a_placeholder(world):
    message = world.load(csv(SCED, "06/03/2023 00:00:15,N,ALPHA_G1,0,NA,0,0"))
    assert "Left out, as placeholders: status NA (1 row)." in message
    assert not SeriesDay.objects.exists()


def test_crossed_limits_are_refused_from_a_participant_and_noted_from_staff(world):
    file = csv(COP, "06/03/2023,ALPHA_W1,1,ON,0,5")
    assert world.refusal(file, by="qse")[0][2] == "The LSL is above the HSL."
    assert "the LSL is above the HSL: ALPHA_W1" in world.load(file, by="operator")
    assert stored("COP", field="lsl") == {0: 5}


def test_an_unknown_status_is_refused_because_charges_depend_on_it(world):
    [(row, column, message)] = world.refusal(csv(COP, "06/03/2023,ALPHA_G1,1,MAYBE,9,5"))
    assert (row, column) == (2, "Status")
    assert message.startswith("'MAYBE' is not one of ON, ")
