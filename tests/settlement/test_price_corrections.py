"""Corrected LMPs and adders, and how changed prices are counted. See also test_runs.py."""

from decimal import Decimal

import pytest

from metering.models import SeriesDay
from settlement.models import PriceCorrection
from tests.settlement.cases import (
    EVERY_RUN,
    SCARCE_DAY,
    adders,
    amounts,
    lmps,
    readiness,
    scarce_site,
)
from tests.world import central, prices


@pytest.fixture
def site(world):
    """The SODG is paid $2,020 for 2 MWh at 100 + 900 + 10."""
    scarce_site(world)
    world.load(adders(RTORPA=900, RTORDPA=10))
    return world


def paid(world):
    return Decimal(amounts(world.settle(SCARCE_DAY), "RTESOGSAMT")[1])


def reverse(world, correction):
    path = f"price-corrections/{correction['id']}/"
    assert world.api("settlement").step(path, "reverse", reason="Too late.").status_code == 200


@pytest.mark.parametrize(
    "file",
    [
        lmps(1000, times=[300]),
        adders(times=[300], RTORPA=1800, RTORDPA=10),
        adders(times=[300], RTORPA=900, RTORDPA=910),
        lmps(1900, times=[450]),
    ],
    ids=["LMP", "RTORPA", "RTORDPA", "a run added"],
)
def test_a_late_lmp_or_adder_is_held_and_can_be_reversed(site, file):
    """Each adds $300 to the first interval's price."""
    assert paid(site) == -2020
    assert "corrects the LMPs or adders of 1 Operating Day, 1 of them after" in site.load(file)
    site.finish()
    [correction] = site.api("settlement").rows("price-corrections/")
    assert (correction["status"], correction["changed"]) == ("held", 1)
    assert "Metered energy's value changes by more than $500. (6.3(5)(d))" in correction["verdict"]
    [warning] = readiness(site, SCARCE_DAY, "Warning")
    assert warning.startswith("The late price correction in file.csv awaits a decision.")
    assert paid(site) == -2620
    reverse(site, correction)
    assert paid(site) == -2020


def test_a_reversal_also_restores_what_the_next_day_reads(site):
    site.load(lmps(5000, times=[EVERY_RUN[-1]]))
    reverse(site, site.api("settlement").rows("price-corrections/")[0])
    first, _, restored = SeriesDay.objects.filter(series__determinant="RTLMP").order_by("version")
    assert bytes(restored.edges) == bytes(first.edges)


def test_runs_that_fill_a_gap_or_repeat_a_price_correct_nothing(site):
    site.load(lmps(100, times=[300]))
    site.load(lmps(70, times=[450]))
    assert not PriceCorrection.objects.exists()


@pytest.mark.parametrize(("lmp", "is_significant"), [("850", False), ("850.03", True)])
def test_a_timely_lmp_is_significant_above_500_dollars(site, clock, lmp, is_significant):
    clock.move_to(central("2023-08-18T09:00"))
    site.load(lmps(lmp, times=[0]))
    staff = site.api("settlement")
    assert "is not known" in staff.rows("price-corrections/")[0]["verdict"][-1]
    site.finish()
    [correction] = staff.rows("price-corrections/")
    assert correction["status"] == "in_time"
    assert correction["verdict"][-1].startswith("Metered energy's value") == is_significant


@pytest.mark.parametrize(("intervals", "tests_met"), [(50, 0), (51, 1)])
def test_a_zones_two_rows_are_one_price(world, intervals, tests_met):
    world.load(prices(SCARCE_DAY, LZ=20, LZEW=21))
    rest = [None] * (96 - intervals)
    world.load(
        prices(SCARCE_DAY, LZ=["20.01"] * intervals + rest, LZEW=["21.01"] * intervals + rest)
    )
    correction = PriceCorrection.objects.get()
    assert (correction.changed, len(correction.tests_met)) == (intervals, tests_met)


@pytest.mark.parametrize(("lz", "lzew"), [("20.03", "21.01"), ("20.01", "20.97")])
def test_the_larger_change_of_a_zones_two_rows_is_tested(world, lz, lzew):
    world.load(prices(SCARCE_DAY, LZ=20, LZEW=21))
    world.load(prices(SCARCE_DAY, LZ=[lz] + [None] * 95, LZEW=[lzew] + [None] * 95))
    [test] = PriceCorrection.objects.get().tests_met
    assert test.endswith("(6.3(5)(c))")
