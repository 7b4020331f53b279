"""Corrected LMPs and adders, and how changed prices are counted. See also test_runs.py."""

from decimal import Decimal

import pytest

from core.jobs.services import run_and_wait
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
from tests.settlement.drawn import real_time_prices, resources
from tests.world import central, meter, prices, quantities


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


def test_the_first_lmps_and_adders_of_a_settled_day_are_corrections(world):
    world.load(resources(SITE={"kind": "sodg"}))
    world.load(real_time_prices(SCARCE_DAY, NODE={"RN": 1010}))
    world.load(meter(SCARCE_DAY, "SITE", [2] + [0] * 95))
    assert paid(world) == -2020
    world.load(lmps(5000).replace("NODE", "ELSEWHERE"))
    assert not PriceCorrection.objects.exists()

    world.load(lmps(5000))
    world.load(adders(RTORPA=900, RTORDPA=10))
    world.finish()
    of_adders, of_lmps = world.api("settlement").rows("price-corrections/")
    assert (of_lmps["status"], of_adders["status"]) == ("held", "held")
    page = world.browser("settlement").get(f"/price-corrections/{of_adders['id']}/").text
    assert "-$9,800.00" in page
    assert paid(world) == -11_820
    reverse(world, of_lmps)
    assert paid(world) == -2020
    assert "corrects the LMPs" in world.load(lmps(5000))
    assert paid(world) == -11_820


def test_a_first_reserve_adder_is_a_correction_and_can_be_reversed(world):
    scarce_site(world)
    world.load(adders(RTORDPA=10))
    assert paid(world) == -220
    world.load(adders(RTORPA=900, RTORDPA=10))
    assert paid(world) == -2020
    reverse(world, *world.api("settlement").rows("price-corrections/"))
    assert paid(world) == -220


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 1, 0)])
def test_reversing_corrections_in_any_order_brings_back_the_first_price(world, order):
    world.load(quantities(SCARCE_DAY, RTAML=[1] + [0] * 95))
    for price in (24, 1024, 2024, 3024):
        world.load(prices(SCARCE_DAY, LZ=price, LZEW=price))
    oldest_first = world.api("settlement").rows("price-corrections/")[::-1]
    for n in order:
        reverse(world, oldest_first[n])
    assert amounts(world.settle(SCARCE_DAY), "RTEIAMT") == {1: "24.00"}


def test_a_correction_shows_its_prices_and_can_be_measured_again(world):
    world.load(resources(SITE={"kind": "sodg"}))
    world.load(meter(SCARCE_DAY, "SITE", [2] + [0] * 95))
    world.load(lmps(100))
    world.load(adders(RTORPA=900, RTORDPA=10))
    world.load(lmps(1000, times=[300]))
    list(run_and_wait([PriceCorrection.objects.get().study.days.get().job]))
    path = f"price-corrections/{PriceCorrection.objects.get().pk}/"
    staff = world.browser("settlement")
    assert "Not known. It cannot be computed, because prices" in staff.get(f"/{path}").text
    exported = staff.get(f"/{path}?export=csv").getvalue().decode().splitlines()[1].split(",")
    assert exported[:3] == ["RTLMP", "NODE", "00:05:00 CDT"]
    assert list(map(Decimal, exported[3:])) == [100, 1000, 900]

    world.load(prices(SCARCE_DAY, LZ=1, LZEW=1))
    assert world.api("settlement").step(path, "measure").status_code == 200
    world.finish()
    page = staff.get(f"/{path}").text
    assert "Real-Time charges" in page
    assert "-$600.00" in page
    assert world.api("settlement").step(path, "measure").status_code == 409
    assert paid(world) == -2620
