"""Day-Ahead credit (4.4.10), offer floors and Ancillary Service Obligations, in exact fractions.

Numbers are ints or Fractions. An exposure is for one hour and unrounded: pass it to `cents` once.
Positive uses credit, negative frees it. `blocks` and `points` are lists of (MW, price).
A history maps each Operating Day to one hour ending's price, without the repeated hour.
"""

from datetime import timedelta
from fractions import Fraction
from math import ceil, floor

WINDOW_DAYS = 30
FEWEST_DAYS = 20
BD = Fraction(90, 100)

# 4.4.10(10)(a) and (b). The second table has no names, so its rows are matched by position.
PERCENTILES = {
    "d": 85,
    "ep1": 95,
    "a": 50,
    "b": 45,
    "dp": 90,
    "ep2": 0,
    "y": 45,
    "z": 50,
    "u": 90,
    "t": 50,
}
FAVORABLE_PERCENTILES = {**PERCENTILES, "ep1": 75, "ep2": 25}

OFFER_FLOORS = {
    "nuclear": -250,
    "hydro": -250,
    "coal": -20,
    "lignite": -20,
    "combined_cycle": -20,
    "gas": -20,
    "oil": -20,
    "wind": -100,
    "solar": -50,
    "storage": -50,
    "other": -50,
}


class TooLittleHistory(ValueError):
    """Fewer than 20 of the 30 days have a price, so the bid is rejected."""


def cents(value):
    """The nearest hundredth. Reading: a half goes away from zero."""
    rounded = Fraction(floor(abs(value) * 100 + Fraction(1, 2)), 100)
    return -rounded if value < 0 else rounded


# Percentiles


def percentile(values, p):
    """4.4.10(6): the p-th percentile, p from 0 to 100.

    Reading: the Protocols name no method. This interpolates at rank p/100 x (n - 1), from zero.
    """
    ordered = sorted(values)
    rank = Fraction(p) / 100 * (len(ordered) - 1)
    below = ordered[floor(rank)]
    above = ordered[ceil(rank)]
    return below + (rank - floor(rank)) * (above - below)


def previous_days(operating_day):
    """4.4.10(6), "the previous 30 days": oldest first, ending the day before the Operating Day."""
    return [operating_day - timedelta(days=back) for back in range(WINDOW_DAYS, 0, -1)]


def missing_days(history, operating_day):
    """4.4.10(6): those of the previous 30 days that have no price."""
    return [day for day in previous_days(operating_day) if day not in history]


def window(history, operating_day):
    """4.4.10(6): the previous 30 days' prices. Reading: missing days are left out, down to 20."""
    values = [history[day] for day in previous_days(operating_day) if day in history]
    if len(values) < FEWEST_DAYS:
        raise TooLittleHistory(f"Only {len(values)} days have a price.")
    return values


def hourly_real_time(intervals):
    """4.4.10(6)(b), (d): a history of hourly prices, from each day's list of the hour's RTSPPs.

    Reading: the price is the mean of four, and a day with fewer is missing.
    """
    return {day: Fraction(sum(four), 4) for day, four in intervals.items() if len(four) == 4}


def price_percentile(history, operating_day, p):
    """4.4.10(6): Pd, Pa, Pb, Py or Pz from DASPPs, or Pt from MCPCs."""
    return percentile(window(history, operating_day), p)


def difference_percentile(first, second, operating_day, p):
    """4.4.10(6)(b), (d): Pdp of Real-Time less Day-Ahead, or Pu of Real-Time source less sink.

    Reading: only differences above zero are ranked, and with none the result is 0. The 20 days
    needed are days with both prices, whatever the sign of the difference.
    """
    differences = {day: first[day] - second[day] for day in first if day in second}
    positive = [value for value in window(differences, operating_day) if value > 0]
    if not positive:
        return Fraction(0)
    return percentile(positive, p)


# Exposure


def bid_exposure_price(price, *, pd, e1):
    """4.4.10(6)(a)(i), (ii): the exposure of one MW of a DAM Energy Bid."""
    if price <= 0:
        return Fraction(0)
    part_a = min(pd, price)
    part_b = e1 * (price - part_a)
    return max(Fraction(0), part_a + part_b)


def energy_bid(points, *, pd, e1):
    """4.4.10(6)(a)(iii): the exposure of a DAM Energy Bid at its worst point.

    Reading: a point's MW is the whole quantity at its price. Nothing between points is tried.
    """
    return max(mw * bid_exposure_price(price, pd=pd, e1=e1) for mw, price in points)


def energy_only_offer(blocks, *, pa, pb, pdp, e2, e3=1):
    """4.4.10(6)(b): the exposure of a DAM Energy-Only Offer. Each block's MW is additional."""
    total = Fraction(0)
    for mw, price in blocks:
        total += mw * pdp * e3
        if price <= pa and pb > 0:
            total -= mw * pb * e2
        if price <= pa and pb < 0:
            total += mw * abs(pb)
    return total


def three_part_offer(blocks, *, py, pz):
    """4.4.10(6)(c)(i), (ii): a Three-Part Supply Offer's exposure. Block MW are additional."""
    total = Fraction(0)
    for mw, price in blocks:
        if price <= py:
            total -= mw * pz
    return total


def combined_cycle_train(configurations, *, py, pz):
    """4.4.10(6)(c)(iii): the largest reduction or increase, given each configuration's blocks."""
    exposures = [three_part_offer(blocks, py=py, pz=pz) for blocks in configurations]
    return min(exposures) if pz > 0 else max(exposures)


def crr_mw_left(expiring_mw, earlier_bid_mws):
    """4.4.10(6)(d)(iii)(B): expiring CRR MW that earlier bids for the same path and hour left.

    Reading: every accepted bid uses CRR MW, even one priced at or below zero that gains nothing.
    """
    return max(Fraction(0), expiring_mw - sum(earlier_bid_mws))


def ptp_obligation(mw, price, *, pu, crr_mw=0, bd=BD):
    """4.4.10(6)(d): the exposure of a PTP Obligation bid. `crr_mw` is what earlier bids left."""
    if price <= 0:
        return mw * pu
    reduction = bd * min(mw, crr_mw) * price
    return mw * price + mw * pu - reduction


def ptp_cancellation_credit(mw, price, *, pu, expiring_mw, bd=BD):
    """4.4.10(6)(d)(iv): the exposure credited back when a PTP Obligation bid is canceled.

    Reading: the bid counts as offset by all the path's expiring CRRs, whatever offset it got.
    So less may come back than the bid was charged.
    """
    return ptp_obligation(mw, price, pu=pu, crr_mw=expiring_mw, bd=bd)


def ptp_linked(mw, price, *, bd=BD):
    """4.4.10(6)(e): the exposure of a PTP Obligation bid with Links to an Option.

    Reading: the factor is (1 - bd), and the text's "Credit Reduction" is the exposure itself.
    """
    if price <= 0:
        return Fraction(0)
    return (1 - bd) * mw * price


def ancillary_service(mw, *, pt):
    """4.4.10(6)(f): the exposure of an Obligation that is not self-arranged.

    Negative `mw` is a negative Self-Arranged Ancillary Service Quantity.
    """
    if mw < 0:
        return abs(mw * pt)
    return mw * pt


def ancillary_service_only_offer(mw, *, pdp):
    """4.4.10(6)(g), under NPRR1008: the exposure, with `pdp` of RTMCPC less DAMCPC."""
    return mw * pdp


# e1 and e2. `bids` and `offers` are one day's awards, as lists of (MWh, DASPP).


def ratio1(bids, offers):
    """4.4.10(6)(a)(ii)(B)(1): a day's Ratio1. Reading: a negative divisor is used as it is."""
    bought = sum(mwh * price for mwh, price in bids)
    sold = sum(mwh * price for mwh, price in offers)
    if bought == 0:
        return Fraction(1)
    return min(Fraction(1), max(Fraction(0), Fraction(bought - sold, bought)))


def ratio2(bids, offers):
    """4.4.10(6)(b)(i)(A)(1)(a): a day's Ratio2, which ignores prices."""
    bought = sum(mwh for mwh, _price in bids)
    sold = sum(mwh for mwh, _price in offers)
    if sold == 0:
        return Fraction(0)
    return 1 - max(Fraction(0), Fraction(sold - bought, sold))


def e1(bids_by_day, offers_by_day, operating_day, *, ep1=95):
    """4.4.10(6)(a)(ii)(B)(1): e1, to two decimals. Reading: a day with no awards counts, as 1."""
    days = previous_days(operating_day)
    ratios = [ratio1(bids_by_day.get(day, []), offers_by_day.get(day, [])) for day in days]
    return cents(percentile(ratios, ep1))


def e2(bids_by_day, offers_by_day, operating_day, *, ep2=0):
    """4.4.10(6)(b)(i)(A)(1)(a): e2, to two decimals. Reading: a day with no awards counts, as 0."""
    days = previous_days(operating_day)
    ratios = [ratio2(bids_by_day.get(day, []), offers_by_day.get(day, [])) for day in days]
    return cents(percentile(ratios, ep2))


# Acceptance


def fits(exposure, *, used, limit):
    """4.4.10(2), (3): whether one more bid or offer is accepted.

    Reading: one that uses no credit, with an exposure of zero or less, passes even over the limit.
    """
    return exposure <= 0 or used + exposure <= limit


def accept_in_order(submissions, limit):
    """4.4.10(1)-(4): a Counter-Party's standing bids, as {name: exposure}.

    `submissions` are (name, rounded exposure) from all its QSEs, in order of receipt. An exposure
    of None cancels, and a name sent again is an update: a cancel and then a new bid.
    Reading: a rejected update leaves the old bid canceled. A cancel always passes and returns what
    was charged (but see `ptp_cancellation_credit`). No other bid is looked at again.
    """
    standing = {}
    for name, exposure in submissions:
        standing.pop(name, None)
        if exposure is None:
            continue
        if fits(exposure, used=sum(standing.values()), limit=limit):
            standing[name] = exposure
    return standing


def accept_ptp_in_order(bids, limit, *, pu, expiring_mw, bd=BD):
    """4.4.10(2), (6)(d)(iii): the accepted bids for one path and hour, as {name: rounded exposure}.

    `bids` are (name, MW, price) in order of receipt. Reading: a rejected bid uses no CRR MW.
    """
    standing = {}
    accepted_mws = []
    for name, mw, price in bids:
        left = crr_mw_left(expiring_mw, accepted_mws)
        exposure = cents(ptp_obligation(mw, price, pu=pu, crr_mw=left, bd=bd))
        if fits(exposure, used=sum(standing.values()), limit=limit):
            standing[name] = exposure
            accepted_mws.append(mw)
    return standing


def over_ninety_percent(used, limit):
    """4.4.10(6)(h): whether use exceeds 90% of the limit. Exactly 90% does not."""
    return used > Fraction(90, 100) * limit


# Offer floors


def offer_floor(category, *, qf=False, nprr1014=False):
    """4.4.9.4.2(1): the Mitigated Offer Floor in $/MWh. Reading: QF comes before any category."""
    if qf:
        return -50
    if category == "storage" and nprr1014:
        return -250
    return OFFER_FLOORS[category]


def below_floor(blocks, category, *, qf=False, nprr1014=False):
    """4.4.9.4.2(1): whether an offer is flagged. A price at the floor is not below it."""
    lowest = min(price for _mw, price in blocks)
    return lowest < offer_floor(category, qf=qf, nprr1014=nprr1014)


# Ancillary Service Obligations. `loads` maps each QSE to its Load for the hour, with tie exports.


def obligations(mw, loads, *, nprr1008=False):
    """4.2.1.2(1): each QSE's part of `mw`. A negative share is 0, and the others sum to 1.

    `mw` is the Plan's quantity, or for NPRR1008's final figure, awards plus self-arranged MW.
    Reading of NPRR1008's (4): a part under 0.1 MW rises to it, but zero stays zero. Nobody else's
    part falls to make up for it.
    """
    total = sum(load for load in loads.values() if load > 0)
    if total == 0:
        raise ValueError("No QSE has Load in the hour.")
    parts = {}
    for qse, load in loads.items():
        part = mw * Fraction(max(0, load), total)
        if nprr1008 and part > 0:
            part = max(part, Fraction(1, 10))
        parts[qse] = part
    return parts


def true_up(mw, earlier_loads, settled_loads, *, nprr1008=False):
    """4.2.1.2(1), last sentence: the MW by which each QSE's Obligation rises.

    `earlier_loads` set the Day-Ahead figure, and `settled_loads` are from the Operating Day's own
    latest settlement. Reading: the same MW are shared again, and an absent QSE has no Load.
    """
    before = obligations(mw, earlier_loads, nprr1008=nprr1008)
    after = obligations(mw, settled_loads, nprr1008=nprr1008)
    return {qse: after.get(qse, 0) - before.get(qse, 0) for qse in sorted({*before, *after})}
