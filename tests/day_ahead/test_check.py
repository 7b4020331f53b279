"""The exposure of a bid that is not stored, on real prices and across clock changes."""

import csv
import gzip
import io
from datetime import date

from python_calamine import CalamineWorkbook

from day_ahead.models import Bid, CreditBasis
from tests.day_ahead.market import (
    BIDS,
    DAY,
    bid,
    day_ahead_prices,
    days_before,
    hold_crr,
    ptp,
    set_rule,
)
from tests.world import errors

CHECK = f"{BIDS}check/"


def check(api, body):
    reply = api.post(CHECK, body)
    assert reply.status_code == 200, reply.content
    return reply.json()


def percentiles(answer):
    return {each["name"]: each["value"] for each in answer["percentiles"]}


def load_real_prices(world, shared):
    """Only the rows of two points, since the whole files would take most of this test's time."""

    def load(header, rows):
        text = io.StringIO()
        wanted = (row for row in rows if {"LZ_HOUSTON", "HB_WEST"} & set(row))
        csv.writer(text).writerows([header, *wanted])
        world.load(text.getvalue())

    book = CalamineWorkbook.from_path(next((shared / "data").glob("*DAMLZHBSPP_2021.xlsx")))
    january, february = (book.get_sheet_by_index(n).to_python() for n in (0, 1))
    load(january[0], january[1:] + february[1:])
    with gzip.open(shared / "data/NP6-785-ER_2021-02.csv.gz", "rt") as file:
        header, *rows = csv.reader(file)
    load(header, rows)


def test_the_worked_examples_on_the_prices_of_february_2021(world, shared):
    load_real_prices(world, shared)
    api = world.api("qse")
    where = {"settlement_point": "LZ_HOUSTON", "operating_day": "2021-03-01"}

    answer = check(api, bid(10, 9000, e1="0.25", **where))
    assert (answer["exposure"], answer["section"]) == ("54234.69", "4.4.10(6)(a)")
    assert percentiles(answer) == {"Pd": "4231.292"}
    assert len(answer["percentiles"][0]["days"]) == 30
    assert (
        answer["blocks"][0]["arithmetic"] == "10 × Max(0, 4,231.292 + 0.25 × (9,000 - 4,231.292))"
    )

    answer = check(api, bid(10, 20, "energy_only_offer", e2="0.5", **where))
    assert answer["exposure"] == "19316.33"
    assert percentiles(answer) == {"Pa": "33.265", "Pb": "31.866", "Pdp": "1947.566"}
    assert answer["percentiles"][2]["missing_days"] == ["2021-01-30", "2021-01-31"]

    steps = [{"mw": "50", "price": "15"}, {"mw": "30", "price": "500"}]
    answer = check(api, bid(0, 0, "three_part_offer", blocks=steps, **where))
    assert (answer["exposure"], percentiles(answer)) == (
        "-1663.25",
        {"Py": "31.866", "Pz": "33.265"},
    )

    path = where | {"settlement_point": "HB_WEST", "sink": "LZ_HOUSTON", "crr_mw": "12"}
    answer = check(api, bid(20, 5, "ptp_obligation", **path))
    assert (answer["exposure"], percentiles(answer)) == ("3934.64", {"Pu": "194.43175"})
    assert check(api, bid(20, 5, "ptp_linked", **path))["exposure"] == "10.00"
    assert not Bid.objects.exists()
    assert not CreditBasis.objects.exists()


def test_a_check_takes_the_counter_partys_figures_and_the_dated_parameters(world, qse):
    hold_crr(world, 12)
    qse.create(BIDS, ptp(5))
    answer = check(qse, ptp(20))
    # 20 × 2 + 10 × (20 - 0.9 × 7), after a bid of 5 × 2 + 10 × 0.5.
    assert (answer["exposure"], answer["crr_mw"], answer["remaining"]) == ("177.00", "7", "9985.00")
    outsider = check(world.api("entity"), ptp(20))
    assert (outsider["exposure"], outsider["remaining"]) == ("240.00", None)
    set_rule(world, "DAM_BD", "50")
    assert check(qse, ptp(20))["exposure"] == "205.00"


def test_ancillary_services_are_priced_at_the_median_mcpc(world):
    rows = [f"{day},18:00,RRS,{n}" for n, day in enumerate(days_before(DAY), 1)]
    world.load("\n".join(["DeliveryDate,HourEnding,AncillaryType,MCPC", *rows]))
    for mw in ("10", "-10"):
        body = bid(0, 0, "ancillary_service", settlement_point="", service="RRS")
        assert check(world.api("qse"), body | {"blocks": [{"mw": mw}]})["exposure"] == "155.00"


def test_nineteen_days_of_prices_are_too_few_and_the_missing_ones_are_named(world):
    api = world.api("qse")
    world.load(day_ahead_prices(days_before(DAY, 19), LZ_NORTH=50))
    cause = errors(api.post(CHECK, bid(1)))["settlement_point"]
    assert "LZ_NORTH has its Day-Ahead price for hour ending 18 on 19 of the 30 days" in cause
    assert cause.endswith("Missing: 2027-01-03 to 2027-01-13.")
    world.load(day_ahead_prices(days_before(DAY, 20), LZ_NORTH=50))
    assert check(api, bid(1))["exposure"] == "100.00"


def test_history_skips_the_repeated_hour_and_names_the_skipped_one(world):
    api = world.api("qse")

    def prices_of(day, hour):
        [each] = check(api, bid(1, operating_day=str(day), hour_ending=hour))["percentiles"]
        return {price["value"] for price in each["days"]}, each["missing_days"]

    for day in (date(2021, 11, 10), date(2021, 3, 17)):
        for hour in (2, 3, 4):
            prices = day_ahead_prices(days_before(day), [hour], LZ_NORTH=hour)
            world.load(prices.replace(",2,Y", ",999,Y"))
    assert prices_of(date(2021, 11, 10), 2) == ({"2"}, [])
    assert prices_of(date(2021, 11, 10), 3) == ({"3"}, [])
    assert prices_of(date(2021, 3, 17), 3) == ({"3", None}, ["2021-03-14"])
    assert prices_of(date(2021, 3, 17), 4) == ({"4"}, [])
    skipped = errors(api.post(CHECK, bid(1, operating_day="2021-03-14", hour_ending=3)))
    assert skipped == {"hour_ending": "Operating Day 2021-03-14 has no hour ending 3."}
