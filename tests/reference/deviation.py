"""Base Point Deviation (6.6.5) for one Resource and one Settlement Interval, in exact dollars."""

from collections import namedtuple
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from itertools import pairwise
from zoneinfo import ZoneInfo

INTERVAL = 900
QUARTER = Fraction(1, 4)
NOMINAL_HZ = 60
CENTRAL = ZoneInfo("America/Chicago")
EXEMPT_STATUSES = {"ONTEST", "STARTUP", "OUT", "OFF", "OFFNS", "EMR", "EMRSWGR"}

# `at` is seconds from the interval's start. No formula reads `hsl`: the IRR flag comes from `hdl`.
Run = namedtuple("Run", "at base_point output hsl hdl status regulation", defaults=("ON", 0))
ScedInterval = namedtuple("ScedInterval", "run length tlmp")
# An Emergency Base Point, timed like a Run. `replaced_at` is when its replacement begins.
Emergency = namedtuple(
    "Emergency", "begin_at complete_by mw replaced_at declined_at", defaults=(None, None)
)
# Seconds under one SCED run and one Base Point. `averaged` is the MW that they add to AABP.
Stretch = namedtuple("Stretch", "run base_point averaged tlmp")


def sced_intervals(runs):
    """6.6.5: the SCED intervals y that overlap the Settlement Interval."""
    runs = sorted((Run(*run) for run in runs), key=lambda run: run.at)
    if len({run.at for run in runs}) != len(runs):
        raise ValueError("Two SCED runs share a time.")
    found = []
    for i, run in enumerate(runs):
        # The last run on record holds until its own Settlement Interval ends.
        end = runs[i + 1].at if i + 1 < len(runs) else (run.at // INTERVAL + 1) * INTERVAL
        tlmp = min(end, INTERVAL) - max(run.at, 0)
        if tlmp > 0:
            found.append(ScedInterval(run, end - run.at, Fraction(tlmp)))
    # Seconds with no run would count as zero output and look like under-generation.
    if sum(y.tlmp for y in found) != INTERVAL:
        raise ValueError("The SCED runs do not cover the Settlement Interval.")
    return found


def ends_at(emergency):
    """When an Emergency Base Point is complete, replaced or declined, whichever comes first."""
    ends = (emergency.complete_by, emergency.replaced_at, emergency.declined_at)
    return min(at for at in ends if at is not None)


def holding(emergencies, at):
    """The Emergency Base Point in force: the last to begin, and of those the last listed."""
    in_force = [each for each in emergencies if each.begin_at <= at < ends_at(each)]
    return sorted(in_force, key=lambda each: each.begin_at)[-1] if in_force else None


def stretches(runs, emergencies=()):
    """6.6.5: the Settlement Interval, cut at each SCED run and each Emergency Base Point's ends."""
    runs = sorted((Run(*run) for run in runs), key=lambda run: run.at)
    cuts = {0, INTERVAL, *(run.at for run in runs)}
    cuts |= {at for each in emergencies for at in (each.begin_at, ends_at(each))}
    found = []
    y = None
    # The first run on record has nothing to ramp from.
    base_point = runs[0].base_point
    for start, end in pairwise(sorted(at for at in cuts if runs[0].at <= at <= INTERVAL)):
        run = [each for each in runs if each.at <= start][-1]
        emergency = holding(emergencies, start)
        if emergency:
            y = emergency
            base_point = emergency.mw
            averaged = emergency.mw
        elif y is not run:
            y = run
            averaged = Fraction(base_point + run.base_point, 2)
            base_point = run.base_point
        if start >= 0:
            found.append(Stretch(run, base_point, averaged, Fraction(end - start)))
    return found


def aabp(runs, emergencies=()):
    """6.6.5: the time-weighted ramp between Base Points, plus regulation, in MW."""
    regulation = sum(y.run.regulation * y.tlmp for y in sced_intervals(runs))
    ramped = sum(each.averaged * each.tlmp for each in stretches(runs, emergencies))
    return (ramped + regulation) / INTERVAL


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


def rrs_excuses(deployments, start):
    """6.6.5.1: whether a (began, ended) pair of instants touches the interval from `start`.

    One that nobody ended lasts to the end of the Operating Day on which it began.
    """
    for began, ended in deployments:
        next_day = began.astimezone(CENTRAL).date() + timedelta(days=1)
        until = ended or datetime.combine(next_day, time(), CENTRAL).astimezone(UTC)
        if began < start + timedelta(seconds=INTERVAL) and until > start:
            return True
    return False


def exempt_unit(*, rmr=False, dsr=False, qf=False, offer_curve=True):
    """6.6.5.3: RMR units, DSRs, and Qualifying Facilities that offer no curve."""
    return rmr or dsr or (qf and not offer_curve)


def bpdamt(
    runs,
    rtspp,
    *,
    emergencies=(),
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

    mw = aabp(runs, emergencies)
    mwh = twtg(runs)
    # The exemptions of 6.6.5.1 come after this, because an IRR has none of them.
    if irr:
        flagged = all(each.base_point < each.run.hdl for each in stretches(runs, emergencies))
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
