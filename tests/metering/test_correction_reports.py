"""ERCOT's price correction reports, NP4-196-M and NP4-197-M."""

from decimal import Decimal
from typing import NamedTuple

import pytest

from settlement.models import PriceCorrection
from settlement.selectors.corrections import impacts
from settlement.services import corrections
from tests.metering.files import DAM, LMP, archive, csv, stored
from tests.world import PLAIN_DAY, PRICE_HEADER, prices, quantities


class Report(NamedTuple):
    determinant: str
    market: str
    first_prices: str
    header: str
    row: str

    def of(self, *changes):
        return csv(self.header, *(self.row.format(*change) for change in changes))


REAL_TIME = Report(
    "RTSPP",
    "real_time",
    csv(PRICE_HEADER, "06/15/2021,1,1,LZ_NORTH,LZ,20.10,N"),
    "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,"
    "SPPOriginal,SPPCorrected,PriceCorrectionTime,DSTFlag",
    "06/15/2021,1,1,LZ_NORTH,LZ,{},{},06/{}/2021 16:00:00,N",
)
DAY_AHEAD = Report(
    "DASPP",
    "day_ahead",
    csv(DAM, "06/15/2021,01:00,LZ_NORTH,20.10,N"),
    "DeliveryDate,DeliveryHour,SettlementPoint,SPPOriginal,SPPCorrected,PriceCorrectionTime,DSTFlag",
    "06/15/2021,1,LZ_NORTH,{},{},06/{}/2021 10:00:00,N",
)
BUS = Report(
    "RTLMP",
    "real_time",
    csv(LMP, "06/15/2021 00:00:15,N,OAK_1,20.10"),
    "SCEDTimestamp,ElectricalBus,CappedLMPOriginal,CappedLMPCorrected,UncappedLMPCorrected,"
    "PriceCorrectionTime,RepeatedHourFlag",
    "06/15/2021 00:00:15,OAK_1,{},{},99,06/{}/2021 16:00:00,N",
)
each_report = pytest.mark.parametrize("report", [REAL_TIME, DAY_AHEAD, BUS], ids=lambda r: r[0])
FIRST = ("20.10", "25.55", 17)
SECOND = ("25.55", "27.00", 20)


@each_report
@pytest.mark.parametrize("order", ["prices first", "correction first", "archive", "alone"])
def test_a_correction_is_reviewed_and_can_be_reversed(world, report, order):
    correction = report.of(FIRST)
    uploads = {
        "prices first": [report.first_prices, correction, correction],
        "correction first": [correction, report.first_prices],
        "archive": [archive(correction, report.first_prices)],
        "alone": [correction],
    }
    for upload in uploads[order]:
        world.load(upload)
    assert stored(report.determinant) == {0: Decimal("25.55")}
    found = PriceCorrection.objects.get()
    assert (found.market, found.changed, found.status) == (report.market, 1, "held")
    staff = world.users["settlement"]
    corrections.reverse(found, actor=staff, now=found.received_at, reason="Declined.")
    assert stored(report.determinant) == {0: Decimal("20.10")}


@each_report
@pytest.mark.parametrize("files", [[[SECOND, FIRST]], [[SECOND], [FIRST]]], ids=["one", "two"])
def test_the_later_of_two_corrections_holds(world, report, files):
    for changes in files:
        world.load(report.of(*changes))
    assert "ERCOT has since corrected (1 row)" in world.load(report.first_prices)
    assert stored(report.determinant) == {0: 27}


def test_a_correction_with_no_time_and_the_older_headings_holds_too(world):
    header = "SCEDTimestamp,ElectricBusName,LMPOriginal,LMPCorrected,DSTFlag"
    world.load(csv(header, "06/15/2021 00:00:15,OAK_1,20.10,25.55,N"))
    world.load(BUS.first_prices)
    assert stored("RTLMP") == {0: Decimal("25.55")}


def test_a_stored_price_that_is_not_the_original_is_noted(world):
    world.load(REAL_TIME.first_prices.replace("20.10", "19"))
    assert "was not the report's original price" in world.load(REAL_TIME.of(FIRST))
    assert stored("RTSPP") == {0: Decimal("25.55")}


def test_the_energy_weighted_price_is_corrected_on_its_own(world):
    world.load(prices(PLAIN_DAY, LZ=20, LZEW="20.10"))
    world.load(REAL_TIME.of(FIRST).replace(",LZ,", ",LZEW,"))
    assert (stored("RTSPP")[0], stored("RTSPPEW")[0]) == (20, Decimal("25.55"))


@pytest.mark.parametrize("first", ["20.10", None], ids=["stored", "missing"])
def test_its_effect_is_measured_from_the_original_price(world, first):
    """40 MW bought Day-Ahead is 10 MWh sold in Real-Time, and the price rises by $5.45."""
    world.load(prices(PLAIN_DAY, LZ=[first] + [20] * 95, LZEW=20))
    world.load(quantities(PLAIN_DAY, DAEP=[40] + [0] * 95))
    world.load(REAL_TIME.of(FIRST))
    world.finish()
    [impact] = impacts(PriceCorrection.objects.get())
    assert (impact.before, impact.after) == (Decimal("-201.00"), Decimal("-255.50"))


@each_report
def test_a_participant_cannot_correct_a_price(world, report):
    assert "load prices" in world.refusal(report.of(FIRST), by="qse")[0][2]
