"""A trade settles at the MW that both QSEs reported. At $40, each MW is $10 an interval."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from settlement.charges.trades import matched_unnamed
from tests.settlement import drawn
from tests.settlement.cases import amounts, readiness
from tests.world import PLAIN_DAY, prices, quantities, trade


def first(*mw):
    return [*mw, *[None] * (96 - len(mw))]


@pytest.fixture
def market(world):
    world.load(prices(PLAIN_DAY, LZ=40, LZEW=41))
    world.load(drawn.resources(THIRD_G1={"qse": "QTHIRD"}))
    world.add_user("third", "QTHIRD", "submitter")
    return world


def buy(world, *mw, **options):
    world.load(trade(PLAIN_DAY, "RTQQEP", first(*mw), **options), "bought.csv", by="qse")


def sell(world, *mw, **options):
    options = {"qse": "RIVAL", "counterparty": "QALPHA"} | options
    world.load(trade(PLAIN_DAY, "RTQQES", first(*mw), **options), "sold.csv", by="rival")


def accept_late_side(world):
    """A side that is reported after the day's first statement is a proposal."""
    world.finish()
    staff = world.api("settlement")
    [proposal] = staff.rows("proposals/")
    assert staff.step(f"proposals/{proposal['id']}/", "accept", reason="OK.").status_code == 200


def totals(world):
    day = world.settle(PLAIN_DAY)
    assert day.job.status == "succeeded", day.problems
    return {each.qse.code: each.total for each in day.statements.all()}


def test_a_trade_settles_at_the_lower_of_its_two_sides(market):
    buy(market, 100, 100, 20, 7)
    sell(market, 100, 60, 30)
    day = market.settle(PLAIN_DAY)
    assert amounts(day, "RTEIAMT") == {1: "-1000.00", 2: "-600.00", 3: "-200.00"}
    assert amounts(day, "RTEIAMT", "RIVAL") == {1: "1000.00", 2: "600.00", 3: "200.00"}
    said = (
        "The trade in which QALPHA buys from RIVAL at LZ_NORTH is unmatched in intervals 2-4. "
        "The buyer reported 31.75 MWh and the seller 22.5 MWh, so 20 MWh is settled."
    )
    assert [each.notes for each in day.statements.all()] == [[said], [said]]
    assert readiness(market, PLAIN_DAY, "Warning") == [said]

    [line] = market.api("qse").rows("charge-lines/")
    inputs = drawn.explained(market, line, 1)["inputs"]
    [matched] = [each for each in inputs if each["name"] == "RTQQEP at LZ_NORTH/RIVAL, as matched"]
    assert (matched["value"], matched["sources"][0]["value"]) == ("60", "100")
    assert "sold.csv" not in str(inputs)


def test_a_trade_with_no_seller_is_not_paid_and_shows_to_both_qses_only(market):
    buy(market, 5000)
    market.load(trade(PLAIN_DAY, "RTQQES", 0, qse="QTHIRD"), by="third")
    assert totals(market) == {"QALPHA": 0, "RIVAL": 0}
    listed = {"operating_day": "2021-06-15", "settlement_point": "LZ_NORTH", "intervals": [1]}
    listed |= {"buyer": "QALPHA", "seller": "RIVAL"}
    listed |= {"bought_mwh": "1250", "sold_mwh": "0", "settled_mwh": "0"}
    for name in ("qse", "rival", "settlement"):
        assert market.api(name).rows("unmatched-trades/") == [listed]
        assert "1,250" in market.browser(name).get("/unmatched-trades/").text
    assert market.api("third").rows("unmatched-trades/") == []
    assert "No trades are unmatched" in market.browser("third").get("/unmatched-trades/").text
    assert market.api("qse").rows("unmatched-trades/?last_day=2021-06-14") == []
    assert market.api("qse").get("unmatched-trades/?last_day=soon").status_code == 400
    exported = market.browser("rival").get("/unmatched-trades/?export=csv").getvalue().decode()
    assert exported.splitlines()[1] == "2021-06-15,LZ_NORTH,QALPHA,RIVAL,1,1250,0,0"

    sell(market, 5000)
    accept_late_side(market)
    assert market.api("qse").rows("unmatched-trades/") == []
    assert totals(market) == {"QALPHA": -50_000, "RIVAL": 50_000}
    [statement] = market.api("qse").rows("statements/")
    [change] = market.api("qse").rows(f"statements/{statement['id']}/differences/")
    assert change["causes"] == ["A trade was matched differently, because its sides have changed."]


def test_sides_match_only_at_one_point_and_between_the_two_that_name_each_other(market):
    buy(market, 10)
    sell(market, 10, counterparty="QTHIRD")
    # LZ_WEST has no prices, and a trade that does not settle must not stop the day for them.
    sell(market, 10, point="LZ_WEST")
    assert totals(market) == {"QALPHA": 0, "RIVAL": 0, "QTHIRD": 0}
    assert len(market.api("settlement").rows("unmatched-trades/")) == 3


def test_sides_that_name_nobody_match_each_other_but_not_ercots_figures(market):
    market.load(quantities(PLAIN_DAY, "QTHIRD", RTQQES=[100] + [0] * 95))
    market.load(quantities(PLAIN_DAY, RTQQEP=first(100)), by="qse")
    assert totals(market) == {"QALPHA": 0, "QTHIRD": 1000}
    [listed] = market.api("qse").rows("unmatched-trades/")
    assert (listed["seller"], listed["bought_mwh"], listed["sold_mwh"]) == (None, "25", None)
    market.load(quantities(PLAIN_DAY, "RIVAL", RTQQES=first(60)), by="rival")
    accept_late_side(market)
    assert totals(market) == {"QALPHA": -600, "RIVAL": 600, "QTHIRD": 1000}


@pytest.mark.parametrize(
    ("bought", "sold", "expected"),
    [
        ([100, 0], [0, 60], ([60, 0], [0, 60])),
        ([60, 40, 0], [0, 0, 100], ([60, 40, 0], [0, 0, 100])),
        ([60, 5000, 0], [0, 0, 60], ([0, 0, 0], [0, 0, 0])),
        ([60, 0, 0], [0, 60, 5], ([0, 0, 0], [0, 0, 0])),
        ([100], [30], ([30], [30])),
        ([0], [30], ([0], [0])),
    ],
)
def test_unnamed_sides_settle_only_where_the_parties_are_clear(bought, sold, expected):
    settled = matched_unnamed(np.array(bought)[:, None], np.array(sold)[:, None])
    assert tuple(each[:, 0].tolist() for each in settled) == expected


@settings(max_examples=50)
@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=4))
def test_unnamed_sides_always_balance_and_never_exceed_a_report(reports):
    reported = np.array(reports).T[:, :, None]
    bought, sold = matched_unnamed(*reported)
    assert bought.sum() == sold.sum()
    assert (np.array([bought, sold]) <= reported).all()
