"""Base Point Deviation (6.6.5) for one Resource and one Settlement Interval, in exact dollars."""

from collections import namedtuple
from fractions import Fraction

INTERVAL = 900
QUARTER = Fraction(1, 4)
NOMINAL_HZ = 60
EXEMPT_STATUSES = {"ONTEST", "STARTUP", "OUT", "OFF", "OFFNS", "EMR", "EMRSWGR"}

# `at` is seconds from the interval's start. No formula reads `hsl`: the IRR flag comes from `hdl`.
Run = namedtuple("Run", "at base_point output hsl hdl status regulation", defaults=("ON", 0))
ScedInterval = namedtuple("ScedInterval", "run previous_base_point length tlmp")


def sced_intervals(runs):
    """6.6.5: the SCED intervals y that overlap the Settlement Interval."""
    runs = sorted((Run(*run) for run in runs), key=lambda run: run.at)
    if len({run.at for run in runs}) != len(runs):
        raise ValueError("Two SCED runs share a time.")
    found = []
    for i, run in enumerate(runs):
        # The last run on record holds until its own Settlement Interval ends.
        end = runs[i + 1].at if i + 1 < len(runs) else (run.at // INTERVAL + 1) * INTERVAL
        # The first run on record has nothing to ramp from.
        previous = runs[i - 1] if i else run
        tlmp = min(end, INTERVAL) - max(run.at, 0)
        if tlmp > 0:
            found.append(ScedInterval(run, previous.base_point, end - run.at, Fraction(tlmp)))
    # Seconds with no run would count as zero output and look like under-generation.
    if sum(y.tlmp for y in found) != INTERVAL:
        raise ValueError("The SCED runs do not cover the Settlement Interval.")
    return found


def aabp(runs):
    """6.6.5: the time-weighted ramp between Base Points, plus regulation, in MW."""
    ys = sced_intervals(runs)
    seconds = sum(y.tlmp for y in ys)
    ramped = sum(Fraction(y.run.base_point + y.previous_base_point, 2) * y.tlmp for y in ys)
    regulation = sum(y.run.regulation * y.tlmp for y in ys)
    return ramped / seconds + regulation / seconds


def twtg(runs):
    """6.6.5.1.1: telemetered generation over the interval, in MWh."""
    return sum(y.run.output * y.tlmp / 3600 for y in sced_intervals(runs))


def over_generation(rtspp, aabp, twtg, *, nprr285=True, k1=Fraction(5, 100), q1=5, pr1=20):
    """6.6.5.1.1: the charge for energy above the upper tolerance."""
    price = max(pr1, rtspp) if nprr285 else max(0, rtspp)
    ceiling = QUARTER * max((1 + k1) * aabp, aabp + q1)
    return Fraction(price * max(0, twtg - ceiling))


def under_generation(rtspp, aabp, twtg, *, nprr285=True, k2=Fraction(5, 100), q2=5, kp=1, pr2=-20):
    """6.6.5.1.2: the charge for energy below the lower tolerance."""
    price = -min(pr2, rtspp) if nprr285 else max(0, rtspp)
    floor = min((1 - k2) * QUARTER * aabp, QUARTER * (aabp - q2))
    return Fraction(price * min(1, kp) * max(0, floor - twtg))


def irr_over_generation(
    rtspp, aabp, twtg, flagged, *, nprr285=True, kirr=Fraction(10, 100), pr1=20
):
    """6.6.5.2: an IRR's charge, where `flagged` means held below HDL in every SCED interval."""
    if not nprr285 or not flagged:
        return Fraction(0)
    return Fraction(max(pr1, rtspp) * max(0, twtg - QUARTER * aabp * (1 + kirr)))


def helps_frequency(aabp, twtg, lowest_hz, highest_hz, *, band_hz=Fraction(5, 100)):
    """6.6.5.1(2): extra output while frequency was low, or a shortfall while it was high."""
    deviation = twtg - QUARTER * aabp
    was_low = NOMINAL_HZ - lowest_hz > band_hz
    was_high = highest_hz - NOMINAL_HZ > band_hz
    return (deviation > 0 and was_low) or (deviation < 0 and was_high)


def exempt_unit(*, rmr=False, dsr=False, qf=False, offer_curve=True):
    """6.6.5.3: RMR units, DSRs, and Qualifying Facilities that offer no curve."""
    return rmr or dsr or (qf and not offer_curve)


def bpdamt(
    runs,
    rtspp,
    *,
    irr=False,
    nprr285=True,
    lowest_hz=NOMINAL_HZ,
    highest_hz=NOMINAL_HZ,
    rrs_deployed=False,
    rmr=False,
    dsr=False,
    qf=False,
    offer_curve=True,
    k1=Fraction(5, 100),
    k2=Fraction(5, 100),
    q1=5,
    q2=5,
    kp=1,
    pr1=20,
    pr2=-20,
    kirr=Fraction(10, 100),
    band_hz=Fraction(5, 100),
    shortest_sced=240,
):
    """6.6.5: the Base Point Deviation Charge, after every exemption."""
    ys = sced_intervals(runs)
    if exempt_unit(rmr=rmr, dsr=dsr, qf=qf, offer_curve=offer_curve):
        return Fraction(0)
    if any(y.run.status in EXEMPT_STATUSES for y in ys):
        return Fraction(0)

    mw, mwh = aabp(runs), twtg(runs)
    # The exemptions of 6.6.5.1 come after this, because an IRR has none of them.
    if irr:
        flagged = all(y.run.base_point < y.run.hdl for y in ys)
        return irr_over_generation(rtspp, mw, mwh, flagged, nprr285=nprr285, kirr=kirr, pr1=pr1)

    if helps_frequency(mw, mwh, lowest_hz, highest_hz, band_hz=band_hz):
        return Fraction(0)
    if rrs_deployed:
        return Fraction(0)
    if any(y.length < shortest_sced for y in ys):
        return Fraction(0)

    over = over_generation(rtspp, mw, mwh, nprr285=nprr285, k1=k1, q1=q1, pr1=pr1)
    under = under_generation(rtspp, mw, mwh, nprr285=nprr285, k2=k2, q2=q2, kp=kp, pr2=pr2)
    return over + under
