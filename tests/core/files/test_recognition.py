"""A file is told by its report, not by a handful of its columns."""

from dataclasses import replace

import pytest

from core.tables import cells
from core.tables.layout import Column
from metering.layouts import prices
from metering.models import SeriesDay
from tests.core.files.packaging import zipped
from tests.world import PRICE_HEADER

PRICES = f"{PRICE_HEADER}\n06/03/2025,1,1,LZ_WEST,LZ,20.00,N\n"
# ERCOT's headers, each with every column that some layout needs.
LOOK_ALIKES = {
    "DAM Generation Resource": (
        "Delivery Date,Hour Ending,Resource Name,HSL,LSL,Resource Status,Awarded Quantity\n"
        "06/03/2025,1,ALPHA_G1,200,50,ON,120"
    ),
    "DAM Energy Bid Awards": (
        "Delivery Date,Hour Ending,Settlement Point,QSE Name,Energy Only Bid Award in MW,"
        "Settlement Point Price,Bid ID\n06/03/2025,1,LZ_WEST,QALPHA,5,26.50,B1"
    ),
    "DAM Energy-Only Offer Awards": (
        "deliveryDate,hourEnding,settlementPointName,qseName,energyOnlyOfferAwardInMW,"
        "settlementPointPrice,offerId\n2025-06-03,1,LZ_WEST,QALPHA,5,26.50,O1"
    ),
    "DAM Aggregated Ancillary Service Offer Curve": (
        "DeliveryDate,HourEnding,AncillaryType,Price,Quantity,DSTFlag\n"
        "06/03/2025,01:00,REGUP,12,900,N"
    ),
    "SASM Ancillary Service Offer Curve": (
        "DeliveryDate,HourEnding,SASMID,AncillaryType,Price,Quantity,DSTFlag\n"
        "06/03/2025,01:00,06/02/2025 22:54:02,REGUP,12,900,N"
    ),
    "Ancillary Service Demand Curves": (
        "deliveryDate,hourEnding,ASType,demandCurvePoint,quantity,price\n"
        "2025-06-03,1,REGUP,1,900,5000"
    ),
    "LMPs of Settlement Only Generators": (
        "SCEDTimestamp,resourceName,meterName,meterLMP,RTORPA,RTORDPA\n"
        "2025-06-03T00:00:15,ELM_G1,M1,20,0,1"
    ),
}


@pytest.mark.parametrize("title", LOOK_ALIKES)
def test_another_report_with_a_layouts_columns_is_refused_by_name(world, title):
    [(_, _, message)] = world.refusal(LOOK_ALIKES[title])
    assert title in message
    assert message.endswith("which Tieline does not read.")


def test_other_reports_in_an_archive_are_named_and_store_nothing(world):
    members = {f"{number}.csv": text for number, text in enumerate(LOOK_ALIKES.values())}
    members["60d_DAM_QSE_Self_Arranged_AS-02-AUG-25.csv"] = "Delivery Date,QSE\n06/03/2025,Q"
    message = world.load(zipped(members | {"prices.csv": PRICES}), "day.zip")
    assert [str(day) for day in SeriesDay.objects.all()] == ["RTSPP at LZ_WEST, 2025-06-03"]
    assert [
        title for title in [*LOOK_ALIKES, "60-Day DAM Disclosure"] if title not in message
    ] == []


@pytest.mark.parametrize(
    ("marks", "name", "status"),
    [
        ({"marks": ["Weighted", "DST Flag"]}, "a.csv", "succeeded"),
        ({"marks": ["Weighted"]}, "a.csv", "failed"),
        ({"marks": ["Weighted"], "file_names": ["^spp"]}, "SPP_1.csv", "succeeded"),
        ({"foreign_marks": ["DST Flag"]}, "a.csv", "failed"),
    ],
)
def test_marks_tell_a_layouts_report(world, monkeypatch, marks, name, status):
    monkeypatch.setattr(prices, "REAL_TIME_PRICES", replace(prices.REAL_TIME_PRICES, **marks))
    assert world.upload(PRICES, name).job.status == status


def test_a_files_name_makes_a_near_miss_an_error(world, monkeypatch):
    named = replace(prices.REAL_TIME_PRICES, file_names=["^spp"])
    monkeypatch.setattr(prices, "REAL_TIME_PRICES", named)
    near = "Delivery Date,Delivery Hour,Delivery Interval,Settlement Point Type,A,B\n1,2,3,4,5,6"
    assert "other.csv (like" in world.load(zipped({"a.csv": PRICES, "other.csv": near}), "a.zip")
    assert "missing" in world.refusal(zipped({"a.csv": PRICES, "spp.csv": near}), "a.zip")[0][2]


def test_a_layout_that_reads_a_listed_reports_marks_takes_it(world, monkeypatch):
    layout = prices.REAL_TIME_PRICES
    text = PRICES.replace("DSTFlag", "DSTFlag,Constraint Name,Shadow Price")
    assert "Shadow Prices" in world.refusal(text)[0][2]
    added = [
        Column(name, cells.code, optional=True) for name in ("constraint_name", "shadow_price")
    ]
    wider = replace(layout, columns=[*layout.columns, *added])
    monkeypatch.setattr(prices, "REAL_TIME_PRICES", wider)
    assert "1 new" in world.load(text)


def test_the_web_apis_spellings_are_read(world):
    message = world.load(
        "operatingDay,deliveryHour,deliveryInterval,settlementPoint,settlementPointType,"
        "settlementPointPrice,repeatHourFlag\n2025-11-02,2,1,LZ_WEST,LZ,20,True"
    )
    assert SeriesDay.objects.get().values[4:9] == [None, None, None, None, 20]
    assert "Ignored" not in message


def test_the_outcome_lists_the_ignored_columns(world):
    curve = ",".join(f"Curve-MW{number}" for number in range(1, 36))
    message = world.load(PRICES.replace("DSTFlag", f"Remark,,{curve}"))
    assert message.endswith("Ignored columns: Remark, Curve-MW1 to Curve-MW35.")


PLAN = "DeliveryDate,HourEnding,AncillaryType,Quantity\n06/03/2025,01:00,REGUP,400"


@pytest.mark.parametrize(
    ("heading", "name"), [("ASType", "a.csv"), ("AncillaryType", "DAMASSOLDNP4532.csv")]
)
def test_services_sold_do_not_overwrite_the_plan(world, heading, name):
    world.load(PLAN)
    sold = PLAN.replace("AncillaryType", heading).replace("400", "123")
    assert "Ancillary Services Sold" in world.refusal(sold, name)[0][2]
    assert SeriesDay.objects.get().values[0] == 400


def test_a_plan_under_its_own_heading_may_have_the_other_too(world):
    assert "1 new" in world.load(PLAN.replace("Quantity", "Quantity,AS Type") + ",Up")


def test_a_good_header_outranks_a_name_like_another_reports(world):
    assert "1 new" in world.load(PRICES, "60d_dam_prices.csv")


def test_a_plan_with_an_added_price_is_not_an_offer_curve(world):
    world.load(PLAN.replace("Quantity", "Quantity,Price") + ",3")
    assert SeriesDay.objects.get().values[0] == 400
