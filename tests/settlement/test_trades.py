"""A trade settles at the MW that both QSEs reported. At $40, each MW is $10 an interval."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from settlement.charges.trades import Claim, match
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


def unnamed(world, sender, **sides):
    qse = {"qse": "QALPHA", "rival": "RIVAL", "third": "QTHIRD"}[sender]
    rows = {name: first(mw) for name, mw in sides.items()}
    world.load(quantities(PLAIN_DAY, qse, **rows), by=sender)


def test_a_third_qses_row_does_not_void_a_trade(market):
    unnamed(market, "third", RTQQEP="0.000001")
    unnamed(market, "qse", RTQQEP=100)
    unnamed(market, "rival", RTQQES=100)
    assert totals(market) == {"QALPHA": -1000, "RIVAL": 1000, "QTHIRD": 0}
    [listed] = market.api("settlement").rows("unmatched-trades/")
    assert (listed["buyer"], listed["seller"], listed["sold_mwh"]) == ("QTHIRD", None, None)


def test_an_unnamed_sale_goes_to_the_buyer_that_names_its_seller(market):
    unnamed(market, "third", RTQQEP=5000)
    buy(market, 100)
    unnamed(market, "rival", RTQQES=100)
    assert totals(market) == {"QALPHA": -1000, "RIVAL": 1000, "QTHIRD": 0}
    assert market.api("qse").rows("unmatched-trades/") == []


def test_a_reported_side_matches_one_that_ercot_confirmed(market):
    market.load(quantities(PLAIN_DAY, RTQQEP=[100] + [0] * 95))
    unnamed(market, "rival", RTQQES=100)
    assert totals(market) == {"QALPHA": -1000, "RIVAL": 1000}


def test_naming_the_counterparty_of_a_confirmed_trade_waits_and_then_warns(market):
    market.load(quantities(PLAIN_DAY, RTQQEP=[100] + [0] * 95))
    market.load(quantities(PLAIN_DAY, "RIVAL", RTQQES=[100] + [0] * 95))
    buy(market, 0, 30)
    sell(market, 0, 30)
    assert market.api("settlement").rows("proposals/") == []
    buy(market, 100)
    sell(market, 100)
    assert totals(market) == {"QALPHA": -1300, "RIVAL": 1300}
    market.accept_proposals()
    [warning] = readiness(market, PLAIN_DAY, "Warning")
    assert "buys from RIVAL at LZ_NORTH may be settled twice in interval 1," in warning


def test_the_two_sides_of_a_late_trade_show_each_other_and_their_joint_effect(market):
    totals(market)
    buy(market, 100)
    market.finish()
    sell(market, 100)
    market.finish()
    staff = market.api("settlement")
    sale, purchase = staff.rows("proposals/")
    for own, other, amount in ((purchase, sale, "-$1,000.00"), (sale, purchase, "$1,000.00")):
        page = market.browser("settlement").get(f"/proposals/{own['id']}/").text
        assert f'<a href="/proposals/{other["id"]}/">' in page
        assert f"With both accepted, the effect is {amount}." in page
        assert page.count("is unmatched in") == 1
    staff.step(f"proposals/{sale['id']}/", "decline", reason="Late.")
    market.finish()
    assert "With both" not in market.browser("qse").get(f"/proposals/{purchase['id']}/").text


def claim(text):
    """ "A+60" buys 60 MW, "B-60>A" sells naming A, and a "!" marks ERCOT's own figure."""
    side, _, named = text.rstrip("!").partition(">")
    return Claim(
        qse_id=ord(side[0]),
        is_purchase=side[1] == "+",
        mw=int(side[2:]),
        counterparty_id=ord(named) if named else None,
        is_confirmed=text.endswith("!"),
    )


@pytest.mark.parametrize(
    ("sides", "expected"),
    [
        ("A+100 B-60", [60, 60]),
        ("A+100 B-60 C+7 D-7", [60, 60, 7, 7]),
        ("A+60 C+40 B-100", [60, 40, 100]),
        ("T+1 A+60 C+40 B-100", [0, 60, 40, 100]),
        ("T+5000 U-3 A+60 B-60", [3, 3, 60, 60]),
        ("T+5000 U+3 A+60 B-60", [0, 0, 60, 60]),
        ("A+60 T+60 B-60", [60, 0, 60]),
        ("T+5000 A+90 B-100", [0, 0, 0]),
        ("A+100 B-60 T-5", [0, 0, 0]),
        ("A+100 A-30", [30, 30]),
        ("B-30", [0]),
        ("T+100 A+100>B B-100", [0, 100, 100]),
        ("T+5000 A+100>B B-150", [0, 100, 100]),
        ("T+5000>B A+100 B-100", [0, 100, 100]),
        ("T+5000>B A+90>B B-100", [0, 90, 90]),
        ("T+90>B A+60>B C+40>B B-100", [0, 60, 40, 100]),
        ("A+100>B C+50 B-150", [100, 50, 150]),
        ("A+100>B B-60>A B-40", [60, 60, 0]),
        ("A+100>C B-100", [0, 0]),
        ("A+100! B-100>A", [100]),
        ("A+100! B-60", [60]),
        ("A+100! C-100! B-100", [0]),
        ("A+100! C-100! B-100>A", [0]),
        ("A+100! C-30! B-100", [70]),
        ("A-100! A+100", [0]),
        ("Z-100! A+100 B-100", [100, 100]),
        ("Z-500! A+100 B-60", [60, 60]),
    ],
)
def test_which_sides_match(sides, expected):
    claims = [claim(each) for each in sides.split()]
    match(claims)
    assert [each.matched for each in claims if not each.is_confirmed] == expected


SIDES = st.tuples(st.sampled_from("ABCD"), st.sampled_from("+-"), st.sampled_from(["", *"ABCD"]))


@settings(max_examples=200)
@given(st.dictionaries(SIDES.filter(lambda side: side[0] != side[2]), st.integers(0, 4)))
def test_reported_sides_always_balance_and_never_exceed_a_report(reports):
    claims = [claim(f"{qse}{sign}{mw}>{named}") for (qse, sign, named), mw in reports.items()]
    match(claims)
    assert sum(each.matched if each.is_purchase else -each.matched for each in claims) == 0
    assert all(0 <= each.matched <= each.mw for each in claims)
