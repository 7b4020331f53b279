"""Flat prices, a Counter-Party of two QSEs, and short ways to bid."""

from datetime import date, timedelta

from tests.world import PRICE_HEADER, interval_names

# The clock stands at 09:00 on the day before.
DAY = date(2027, 2, 2)
BIDS = "day-ahead-bids/"
BID_HEADER = "reference,kind,operating_day,hour_ending,settlement_point,mw,price,action"
AWARD_HEADER = "qse,kind,operating_day,hour_ending,settlement_point,sink,service,awarded_mw"


def days_before(day, count=30):
    return [day - timedelta(back) for back in range(count, 0, -1)]


def day_ahead_prices(days, hours=(18,), **by_point):
    rows = [
        f"{day:%m/%d/%Y},{hour:02}:00,{point},{price},{flag}"
        for day in days
        for hour, _, flag in interval_names(day)[::4]
        for point, price in by_point.items()
        if hour in hours
    ]
    return "\n".join(
        ["DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag", *rows]
    )


def real_time_prices(days, hours=(18,), **by_point):
    rows = [
        f"{day:%m/%d/%Y},{hour},{quarter},{point},LZ,{price},{flag}"
        for day in days
        for hour, quarter, flag in interval_names(day)
        for point, price in by_point.items()
        if hour in hours
    ]
    return "\n".join([PRICE_HEADER, *rows])


def open_market(world, limit=10_000):
    """In hour ending 18, every Day-Ahead percentile is $50, Pdp is $0 at LZ_NORTH, and Pu is $2."""
    days = days_before(DAY)
    world.load(day_ahead_prices(days, LZ_NORTH=50, LZ_WEST=50, ALPHA_RN=50))
    world.load(real_time_prices(days, LZ_NORTH=40, LZ_WEST=42))
    world.load(
        "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,settlement_point\n"
        "ALPHA_G2,ALPHA,QALPHA,generation,gas,200,LZ_NORTH,ALPHA_RN"
    )
    world.load(f"counter_party,name,qses,credit_limit\nHOLD,Holdings,QALPHA RIVAL,{limit}")


def bid(mw, price=100, kind="energy_bid", **changes):
    """With e1 at 1, an Energy Bid's exposure is its MW times its price."""
    return {
        "kind": kind,
        "settlement_point": "LZ_NORTH",
        "operating_day": str(DAY),
        "hour_ending": 18,
        "blocks": blocks(mw, price),
    } | changes


def blocks(mw, price=100):
    return [{"mw": str(mw), "price": str(price)}]


def offer(mw, price=10, **changes):
    """It frees $50 a MW."""
    return bid(mw, price, "three_part_offer", settlement_point="", resource="ALPHA_G2") | changes


def ptp(mw, price=10, kind="ptp_obligation"):
    return bid(mw, price, kind, settlement_point="LZ_WEST", sink="LZ_NORTH")


def hold_crr(world, mw, kind="obligation", hours="7,22", days="all"):
    world.load(
        "crr_id,counter_party,kind,source,sink,mw,first_day,last_day,days,first_hour,last_hour\n"
        f"C1,HOLD,{kind},LZ_WEST,LZ_NORTH,{mw},2027-02-01,2027-02-28,{days},{hours}"
    )


def path(stored):
    return f"{BIDS}{stored['id']}/"


def used(api):
    [position] = api.rows(f"day-ahead-credit/?operating_day={DAY}")
    return position["used"]


def party_path(api):
    return f"counter-parties/{api.rows('counter-parties/')[0]['id']}/"


def set_rule(world, rule, value):
    change = {"rule": rule, "effective_from": "2027-01-01", "value": value, "reason": "Test"}
    world.api("settlement").create("rule-changes/", change)
