"""One function per charge, exact and unrounded. Positive charges the QSE, negative pays it.

Arguments are the Protocols' variable names in lower case. A flag named for an NPRR picks the
grey-boxed side of a formula.
"""

from collections import namedtuple
from datetime import date
from fractions import Fraction

QUARTER = Fraction(1, 4)
COST_ADDER = Fraction(110, 100)
PRICE_FLOOR = Fraction(-251)
URL_PER_MW = Fraction(32868, 100000)
RTSPPEW_FROM = date(2012, 2, 24)
NPRR1010_FROM = date(2025, 12, 5)

# One QSE's report of a trade at one point, in one interval. `mw` is None if it left that out.
Side = namedtuple("Side", "qse determinant counterparty mw")


# Energy imbalance


def scheduled_energy(*, sssk=0, daep=0, rtqqep=0, sssr=0, daes=0, rtqqes=0):
    """6.6.3.2(1)(a)-(f): MWh bought less MWh sold, from MW held for the interval."""
    return QUARTER * (sssk + daep + rtqqep - sssr - daes - rtqqes)


def traded(sides, qse, determinant):
    """6.6.3.2(2): the QSE's RTQQEP or RTQQES. A side with no counterparty is one ERCOT loaded."""
    opposite = {"RTQQEP": "RTQQES", "RTQQES": "RTQQEP"}[determinant]
    reported = {(side.qse, side.determinant, side.counterparty): side.mw or 0 for side in sides}
    total = Fraction(0)
    for (reporter, reported_as, counterparty), mw in reported.items():
        if (reporter, reported_as) != (qse, determinant):
            continue
        if counterparty is None:
            total += mw
        else:
            total += min(mw, reported.get((counterparty, opposite, qse), 0))
    return total


def in_rtmgnm(kind, pricing):
    """6.6.3.2(2): all DG counts, and a Self-Serve Generator that elects Load Zone pricing."""
    return kind == "distributed" or (kind == "self_serve" and pricing == "load_zone")


def rtmgnm(meters):
    """6.6.3.2(2): an interval's MWh produced, from one (kind, pricing, MWh) per meter."""
    return Fraction(sum(max(0, mwh) for kind, pricing, mwh in meters if in_rtmgnm(kind, pricing)))


def metered_energy(*, rtaml=0, rtmgnm=0, rtmgsogz=0, rtamlesrnw=0, nprr917=False, nprr986=False):
    """6.6.3.2(1)(g)-(j): MWh generated at the zone's price less MWh of Load."""
    generation = rtmgsogz if nprr917 else rtmgnm
    load = rtaml - rtamlesrnw if nprr986 else rtaml
    return Fraction(generation - load)


def _both_energies(*, sssk=0, daep=0, rtqqep=0, sssr=0, daes=0, rtqqes=0, **meters):
    scheduled = scheduled_energy(
        sssk=sssk, daep=daep, rtqqep=rtqqep, sssr=sssr, daes=daes, rtqqes=rtqqes
    )
    return scheduled, metered_energy(**meters)


def lzimbal(**quantities):
    """6.6.3.2(2): the imbalance in MWh; takes the keywords of scheduled and metered energy."""
    scheduled, metered = _both_energies(**quantities)
    return scheduled + metered


def rteiamt(rtspp, rtsppew=None, *, energy_weighted=True, **quantities):
    """6.6.3.2(2): the 2021 text, or the 2010 text when `energy_weighted` is off."""
    scheduled, metered = _both_energies(**quantities)
    if energy_weighted:
        return -(rtspp * scheduled + rtsppew * metered)
    return -rtspp * (scheduled + metered)


# Settlement Only Generators


def rtesogpr(rtlmp, rtrdpa, tlmp, rtorpa=None, *, nprr1010=False):
    """6.6.3.9(3): a bus's price, from lists with one entry per SCED interval."""
    sdwf = [Fraction(seconds, sum(tlmp)) for seconds in tlmp]
    weighted_lmp = sum(weight * lmp for weight, lmp in zip(sdwf, rtlmp, strict=True))
    rtrdp = sum(weight * adder for weight, adder in zip(sdwf, rtrdpa, strict=True))
    reserve = 0
    if rtorpa is not None and not nprr1010:
        reserve = sum(weight * adder for weight, adder in zip(sdwf, rtorpa, strict=True))
    return max(PRICE_FLOOR, weighted_lmp + rtrdp + reserve)


def rtesogsamt(buses):
    """6.6.3.9(3): a site's payment, from one (RTESOGPR, OFSOG) pair per bus."""
    return -Fraction(sum(price * ofsog for price, ofsog in buses))


# DC Ties


def rtdcimpamt(rtspp, rtdcimp):
    """6.6.3.4(1): the payment for a scheduled import."""
    return -rtspp * (rtdcimp * QUARTER)


def rtedcimpamt(rtspp, veepdctp, rtedcimp, *, caedct=COST_ADDER):
    """6.6.3.4(2): an emergency import earns at least its verified cost with the adder."""
    return -max(rtspp, veepdctp * caedct) * (rtedcimp * QUARTER)


def rtdcexpamt(rtspp, rtdcexp, *, nprr1054=False):
    """6.6.3.6(1): the charge for an Oklaunion export, which NPRR1054 deletes."""
    if nprr1054:
        return Fraction(0)
    return rtspp * (rtdcexp * QUARTER)


# Block Load Transfers


def bltramt(rtsppew, veepbltp, bltr, *, cablt=COST_ADDER):
    """6.6.3.5(1): the payment for BLTR, which is already in MWh."""
    return -Fraction(max(rtsppew, veepbltp * cablt) * bltr)


def mbltamt(vmebltp, *, cablt=COST_ADDER):
    """6.6.3.5(3)(a): the monthly payment on an invoice of VMEBLTP dollars."""
    return -Fraction(vmebltp * cablt)


def lambltamt(mbltamttot, mlrs, dcmlrs=None, *, nprr1030=False):
    """6.6.3.5(3)(c): each QSE's part of the monthly payments, from shares keyed by QSE."""
    if not nprr1030:
        return {q: -Fraction(share * mbltamttot) for q, share in mlrs.items()}
    mbltdc = {q: share * mbltamttot for q, share in (dcmlrs or {}).items()}
    left_for_load = mbltamttot - sum(mbltdc.values())
    mbltndc = {q: share * left_for_load for q, share in mlrs.items()}
    return {q: -Fraction(mbltdc.get(q, 0) + mbltndc.get(q, 0)) for q in mbltndc | mbltdc}


# Self-Schedules


def rtccamt(rtspp_source, rtspp_sink, ssq):
    """6.6.4(1): congestion on one Self-Schedule."""
    return (rtspp_sink - rtspp_source) * (ssq * QUARTER)


# Voltage support


def vssvaramt(
    vssvariol,
    rtvar,
    hsl,
    *,
    lsl=0,
    esr_withdrawing=False,
    nprr1014=False,
    vssvarpr=Fraction(265, 100),
):
    """6.6.7.1(2): the payment for reactive energy both instructed and delivered past the URL."""
    rating = abs(lsl) if nprr1014 and esr_withdrawing else hsl
    urllag = URL_PER_MW * rating
    urllead = -URL_PER_MW * rating
    vssvarlag = max(0, min(QUARTER * vssvariol, rtvar) - QUARTER * urllag)
    vssvarlead = max(0, QUARTER * urllead - max(QUARTER * vssvariol, rtvar))
    if vssvarlag > 0:
        return -Fraction(vssvarpr * vssvarlag)
    return -Fraction(vssvarpr * vssvarlead)


def vsseamt(rtspp, hsl, lsl, rtmg, rthslaiec, rtvssaiec):
    """6.6.7.1(4): lost revenue less avoided cost. Storage is left out: its text is cut short."""
    rtichsl = rthslaiec * (QUARTER * hsl - QUARTER * lsl)
    lost_revenue = rtspp * max(0, QUARTER * hsl - rtmg)
    avoided_cost = rtichsl - rtvssaiec * (rtmg - QUARTER * lsl)
    return -Fraction(max(0, lost_revenue - avoided_cost))


# Day-Ahead PTP Obligations


def daspp(price, *, nprr1051=False):
    """4.6.1(1): a Day-Ahead price with its floor, which NPRR1051 removes."""
    return Fraction(price if nprr1051 else max(PRICE_FLOOR, price))


def dartoblamt(daspp_source, daspp_sink, rtobl):
    """4.6.3(1): an hour of a PTP Obligation, charged or paid."""
    return Fraction((daspp_sink - daspp_source) * rtobl)


def dartoblloamt(daspp_source, daspp_sink, rtobllo):
    """4.6.3(3): an hour of a PTP Obligation with Links to an Option, which is never paid."""
    return Fraction(max(0, daspp_sink - daspp_source) * rtobllo)


# Load Ratio Shares. `rtaml` maps each QSE to its MWh readings, one per Settlement Point and
# interval. `oklaunion` maps a QSE to the MWh among those readings that are exempt exports.


def _loads(rtaml, oklaunion, nprr1054):
    exempt = {} if nprr1054 or oklaunion is None else oklaunion
    # A QSE's readings net against each other before the floor applies.
    return {q: Fraction(max(0, sum(mwh) - exempt.get(q, 0))) for q, mwh in rtaml.items()}


def rtamltot(rtaml, oklaunion=None, *, nprr1054=False):
    """6.6.2.1, and 6.6.2.3 when given an hour's readings: ERCOT's total Load in MWh."""
    return Fraction(sum(_loads(rtaml, oklaunion, nprr1054).values()))


def lrs(rtaml, oklaunion=None, *, nprr1054=False):
    """6.6.2: each QSE's share of an interval or an hour; undefined when nobody has Load."""
    total = rtamltot(rtaml, oklaunion, nprr1054=nprr1054)
    return {q: load / total for q, load in _loads(rtaml, oklaunion, nprr1054).items()}


def mlrs(intervals):
    """6.6.3.5(3)(c): the shares at the month's first peak, from one `rtaml` per interval."""
    return lrs(max(intervals, key=rtamltot))


def dcmlrs(rtamldc, mrtamltot):
    """6.6.2.6, and 6.6.2.8 when given one zone's figures: a QSE's monthly export share."""
    return Fraction(max(0, sum(rtamldc)), mrtamltot)


# Ancillary Service Obligations


def as_obligations(quantity, shares, *, nprr1008=False, minimum=Fraction(1, 10)):
    """4.2.1.2: each QSE's MW of one service for one hour, from hourly shares keyed by QSE."""
    floored = {q: max(0, share) for q, share in shares.items()}
    total = sum(floored.values())
    obligations = {q: quantity * Fraction(share, total) for q, share in floored.items()}
    if nprr1008:
        # A QSE with no share has no obligation for the minimum to lift.
        return {q: max(minimum, mw) if mw > 0 else mw for q, mw in obligations.items()}
    return obligations
