"""Which of two reports holds, and reports that must not pass for one another."""

import pytest

from metering.layouts import columns
from metering.models import SeriesDay
from metering.services import precedence
from settlement.models import PriceCorrection
from tests.core.files.packaging import posted, zipped
from tests.metering.files import DAM, LMP, archive, csv, stored

FORECAST = "DeliveryDate,HourEnding,SystemTotal"
CORRECTION = "DeliveryDate,DeliveryHour,SettlementPoint,SPPOriginal,SPPCorrected"
BUS_LMPS = csv(LMP, "06/03/2023 00:00:15,N,OAK_1,21")
POINT_LMPS = csv(
    LMP.replace("ElectricalBus", "SettlementPoint"),
    "06/03/2023 00:00:15,N,OAK_1,99",
    "06/03/2023 00:00:15,N,HB_NORTH,30",
)


def test_a_real_time_correction_with_no_interval_is_not_day_ahead(world):
    file = csv(f"{CORRECTION},SettlementPointType", "06/03/2023,1,OAK_RN,25,30,RN")
    [(_, _, message)] = world.refusal(file)
    assert "missing: Delivery Interval" in message
    assert not SeriesDay.objects.exists()


@pytest.mark.parametrize("is_zipped", [False, True])
def test_the_later_posting_holds_when_it_is_uploaded_first(world, is_zipped):
    def load(day, *rows):
        file = csv(FORECAST, *rows)
        if is_zipped:
            return world.load(zipped({"forecast.csv": file}), posted("LF.zip", day))
        return world.load(file, posted("LF.csv", day))

    load("20230602", "06/03/2023,1,20")
    message = load("20230601", "06/03/2023,1,10", "06/03/2023,2,11")
    assert f"{precedence.POSTED_EARLIER} (1 row)." in message
    assert stored("LOAD_FORECAST", field="system") == {0: 20, 1: 11}
    assert "1 unchanged" in load("20230531", "06/03/2023,1,5", "06/03/2023,2,5")
    load("20230603", "06/03/2023,2,31")
    world.load(csv(FORECAST, "06/03/2023,1,40"), "forecast_2023-05-01.csv")
    assert stored("LOAD_FORECAST", field="system") == {0: 40, 1: 31}


def test_a_correction_applies_to_prices_that_were_posted_after_it(world):
    world.load(csv(DAM, "06/03/2023,1,OAK_RN,25,N"), posted("prices.csv", "20240101"))
    world.load(csv(CORRECTION, "06/03/2023,1,OAK_RN,25,30"), posted("fix.csv", "20230607"))
    assert stored("DASPP") == {0: 30}


def test_a_correction_with_a_blank_original_is_not_undone(world):
    world.load(csv(CORRECTION, "06/03/2023,1,OAK_RN,,25"))
    message = world.load(csv(DAM, "06/03/2023,1,OAK_RN,20,N", "06/03/2023,2,OAK_RN,21,N"))
    assert "since corrected (1 row)" in message
    assert stored("DASPP") == {0: 25, 1: 21}


@pytest.mark.parametrize(
    "uploads",
    [[BUS_LMPS, POINT_LMPS], [archive(BUS_LMPS, POINT_LMPS)], [archive(POINT_LMPS, BUS_LMPS)]],
    ids=["two files", "bus first", "point first"],
)
def test_a_settlement_point_does_not_replace_the_bus_of_its_name(world, uploads):
    messages = [world.load(upload) for upload in uploads]
    assert precedence.BUS_HOLDS in messages[-1]
    assert stored("RTLMP", "OAK_1") == {0: 21}
    assert stored("RTLMP", "HB_NORTH") == {0: 30}
    assert not PriceCorrection.objects.exists()


@pytest.mark.parametrize(("heading", "cell"), [("Update Time", "10:15"), ("Publish Time", "NA")])
def test_an_update_time_that_cannot_be_read_is_ignored(world, heading, cell):
    message = world.load(csv(f"{DAM},{heading}", f"06/03/2023,1,OAK_RN,20,N,{cell}"))
    assert f"{columns.UNREADABLE_TIME} (1 row)." in message
    assert stored("DASPP") == {0: 20}
