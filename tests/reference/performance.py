"""Performance scores (2.1, 8.1.1.4, 8.5), sample by sample, in exact fractions.

Times are whole seconds from the start of the Operating Day. A series is a dict from time to value,
where an absent key or None is a missing sample. A plain number stands for a steady series.
"""

from collections import namedtuple
from fractions import Fraction

INTERVAL = 300
SETTLEMENT_INTERVAL = 900
RAMP = 300
TICK = 4
SCAN = 2
NOMINAL_HZ = 60

DEAD_BAND = Fraction("0.017")
MECHANICAL_DEAD_BAND = Fraction("0.034")
LOAD_DEAD_BAND = Fraction("0.036")
DROOP = Fraction("0.05")
COMBINED_CYCLE_DROOP = Fraction("0.0578")

# `mw` is generation or consumption, and `base_points` holds (time received, MW) pairs.
# A dead-band or droop of None means that the Resource registers none.
Resource = namedtuple(
    "Resource",
    "mw base_points hsl regulation dead_band droop nfrc nfrc_approved combined_cycle "
    "output_schedule lsl nuclear",
    defaults=(0, None, None, 0, False, False, 0, 0, False),
)
Averages = namedtuple("Averages", "mw abp ari aepfr")
# `excess` is `mw` with its sign: actual less expected.
Score = namedtuple("Score", "percent mw excess")
# For Controllable Load, `released` means ONRGL or ONCLR. `excluded` covers (6), (9) and (11).
Interval = namedtuple(
    "Interval",
    "start score released regulating excluded curtailed",
    defaults=(True, False, False, False),
)
Bands = namedtuple("Bands", "low middle high")
Posting = namedtuple("Posting", "released regulating percent mw regulating_percent regulating_mw")


def sample(series, at):
    value = series.get(at) if isinstance(series, dict) else series
    return None if value is None else Fraction(value)


def total(values):
    values = list(values)
    return None if None in values else sum(values, Fraction(0))


def mean(values):
    values = list(values)
    return None if not values or None in values else total(values) / len(values)


def average(series, start, end, step):
    """The mean of the samples due every `step` seconds, from `start` and before `end`."""
    first = start + -start % step
    return mean(sample(series, at) for at in range(first, end, step))


def ramped_base_points(base_points, start, end):
    """8.1.1.4.1(2): the ramped Base Point at each four-second tick from `start`, before `end`."""
    received = dict(base_points)
    if len(received) != len(base_points):
        raise ValueError("Two Base Points share a time.")
    series = {}
    latest = initial = target = since = None
    for at in range(min([start, *received]), end):
        # The tick comes first, so a Base Point that lands on it starts from that tick's value.
        if at % TICK == 0 and target is not None:
            latest = initial + (target - initial) * Fraction(min(at - since, RAMP), RAMP)
        if at in received:
            target = Fraction(received[at])
            since = at
            # The first Base Point on record has nothing to ramp from.
            if latest is None:
                latest = target
            initial = latest
        if at % TICK == 0 and at >= start:
            series[at] = latest
    return series


def epfr(hz, capacity, dead_band, droop):
    """8.1.1.4.1(2): estimated Primary Frequency Response in MW, positive when frequency is low."""
    if hz is None or capacity is None:
        return None
    deviation = Fraction(hz) - NOMINAL_HZ
    if abs(deviation) <= dead_band:
        return Fraction(0)
    beyond = deviation - dead_band if deviation > 0 else deviation + dead_band
    return beyond / (droop * NOMINAL_HZ - dead_band) * capacity * -1


def generation_epfr(resource, hz, at):
    """8.1.1.4.1(2): a Generation Resource's EPFR at `hz`, on the HSL and NFRC it had at `at`."""
    hsl = sample(resource.hsl, at)
    nfrc = sample(resource.nfrc, at) if resource.combined_cycle or resource.nfrc_approved else 0
    if hsl is None or nfrc is None:
        return None
    dead_band = DEAD_BAND if resource.dead_band is None else resource.dead_band
    droop = DROOP if resource.droop is None else resource.droop
    if resource.combined_cycle:
        droop = COMBINED_CYCLE_DROOP
    return epfr(hz, max(0, hsl - nfrc), dead_band, droop)


def load_epfr(resource, hz, at):
    """8.1.1.4.1(4): a Controllable Load Resource's EPFR, positive when it should consume less."""
    dead_band = LOAD_DEAD_BAND if resource.dead_band is None else resource.dead_band
    droop = DROOP if resource.droop is None else resource.droop
    return epfr(hz, sample(resource.hsl, at), dead_band, droop)


def averages(resource, frequency, start, *, load=False, step=TICK):
    """8.1.1.4.1(2), (4): ATG or ATPC, ABP, ARI and AEPFR. `step` is the rate of `resource.mw`."""
    if start % INTERVAL:
        raise ValueError("The interval does not start on a five-minute mark.")
    end = start + INTERVAL
    estimate = load_epfr if load else generation_epfr
    found = Averages(
        average(resource.mw, start, end, step),
        mean(ramped_base_points(resource.base_points, start, end).values()),
        average(resource.regulation, start, end, TICK),
        mean(estimate(resource, sample(frequency, at), at) for at in range(start, end, TICK)),
    )
    return None if None in found else found


def summed_averages(members, frequency, start, *, step=TICK):
    each = [averages(member, frequency, start, step=step) for member in members]
    if not each or None in each:
        return None
    return Averages(*(sum(column) for column in zip(*each, strict=True)))


def score(delivered, instructed):
    percent = abs(Fraction(delivered) / instructed - 1) * 100 if instructed else None
    return Score(percent, abs(delivered - instructed), delivered - instructed)


def gredp(resource, frequency, start, *, step=TICK):
    """8.1.1.4.1(2): one Generation Resource's score for the five minutes from `start`."""
    return group_gredp([resource], frequency, start, step=step)


def group_gredp(members, frequency, start, *, step=TICK):
    """8.1.1.4.1(2): an IRR Group's score, from the sums of its members' averages."""
    sums = summed_averages(members, frequency, start, step=step)
    return None if sums is None else score(sums.mw - sums.aepfr, sums.abp + sums.ari)


def dsr_gredp(
    members, frequency, start, dsr_load, *, purchase=0, sale=0, rrs=0, non_spin=0, step=TICK
):
    """8.1.1.4.1(3): a DSR Portfolio's score. `rrs` and `non_spin` are deployed on its DSR Load."""
    end = start + INTERVAL
    sums = summed_averages(members, frequency, start, step=step)
    schedules = total(average(member.output_schedule, start, end, TICK) for member in members)
    atdsrl = average(dsr_load, start, end, step)
    bought, sold, arrd, ansd = (
        average(series, start, end, TICK) for series in (purchase, sale, rrs, non_spin)
    )
    if None in (sums, schedules, atdsrl, bought, sold, arrd, ansd):
        return None
    dbpos = sums.abp - schedules
    return score(sums.mw - dbpos + bought - sold - arrd - ansd - sums.aepfr, atdsrl + sums.ari)


def clredp(resource, frequency, start, *, step=TICK):
    """8.1.1.4.1(4): a Controllable Load Resource's score. Reg-Up is positive."""
    found = averages(resource, frequency, start, load=True, step=step)
    return None if found is None else score(found.mw + found.aepfr, found.abp - found.ari)


def share(flags):
    """The percentage of `flags` that are true, or None when there are none to count."""
    return Fraction(100 * sum(flags), len(flags)) if flags else None


def calculated(intervals):
    return [i for i in intervals if i.released and not i.excluded and i.score is not None]


def bands(values):
    """8.1.1.4.1(5): the percentages under 2.5, from 2.5 to 5.0 inclusive, and over 5.0."""
    values = [value for value in values if value is not None]
    return Bands(
        share([value < Fraction(5, 2) for value in values]),
        share([Fraction(5, 2) <= value <= 5 for value in values]),
        share([value > 5 for value in values]),
    )


def monthly_posting(intervals, intervals_in_month):
    """8.1.1.4.1(5): time released and regulating, and the bands of the calculated intervals."""
    scored = calculated(intervals)
    regulating = [i for i in scored if i.regulating]
    return Posting(
        Fraction(100 * sum(i.released for i in intervals), intervals_in_month),
        Fraction(100 * sum(i.regulating for i in intervals), intervals_in_month),
        bands(i.score.percent for i in scored),
        bands(i.score.mw for i in scored),
        bands(i.score.percent for i in regulating),
        bands(i.score.mw for i in regulating),
    )


def curtailed(dispatches, start):
    """8.1.1.4.1(8): whether a (time, Base Point, HSL) 2 MW or more under HSL arrived in it."""
    return any(start <= at < start + INTERVAL and hsl - mw >= 2 for at, mw, hsl in dispatches)


def load_excluded(start, *, rrs=(), non_spin=()):
    """8.1.1.4.1(9)(a)-(d): `rrs` and `non_spin` are the times of deployments and recalls."""
    after_rrs = any(0 <= start - at <= 10 * 60 for at in rrs)
    after_non_spin = any(0 <= start - at <= 30 * 60 for at in non_spin)
    return after_rrs or after_non_spin


def interval_passes(score, *, irr=False, x=8, y=8, z=10):
    """8.1.1.4.1(7)-(9): the test of one interval."""
    if irr and score.excess < 0:
        return True
    if score.percent is None:
        return score.mw < y
    if irr:
        return score.percent < z
    return score.percent < x or score.mw < y


def results(intervals, *, irr=False, **limits):
    tested = [i for i in calculated(intervals) if i.curtailed or not irr]
    return [interval_passes(i.score, irr=irr, **limits) for i in tested]


def month_passes(intervals, *, irr=False, **limits):
    """8.1.1.4.1(7)-(9): 85% of intervals, or 95% of an IRR's curtailed ones. None if untested."""
    passing = share(results(intervals, irr=irr, **limits))
    return None if passing is None else passing >= (95 if irr else 85)


def eea_passes(intervals, declared, ended, *, irr=False, **limits):
    """8.1.1.4.1(7)-(9): at most three failures in one EEA. None if untested."""
    during = [i for i in intervals if i.start < ended and i.start + INTERVAL > declared]
    found = results(during, irr=irr, **limits)
    return found.count(False) <= 3 if found else None


def baseline(consumption, instructed, *, step=SCAN):
    """8.1.1.4.2(1)(g): mean consumption over the five minutes before the instruction."""
    return average(consumption, instructed - 5 * 60, instructed, step)


def drop(loads, instructed, start, end, step):
    before = total(baseline(load, instructed, step=step) for load in loads)
    after = total(average(load, start, end, step) for load in loads)
    return None if None in (before, after) else before - after


def rrs_response(loads, instructed, *, after=10 * 60, step=SCAN):
    """8.1.1.4.2(1)(d): Baselines less consumption, at the first sample due `after` seconds on."""
    return drop(loads, instructed, instructed + after, instructed + after + step, step)


def rrs_interval_response(loads, instructed, start, *, step=SCAN):
    """8.1.1.4.2(1)(g): Baselines less mean consumption in the Settlement Interval from `start`."""
    return drop(loads, instructed, start, start + SETTLEMENT_INTERVAL, step)


def rrs_passes(response, requested, responsibility):
    """8.1.1.4.2(1)(d): from 95% of the request to 150% of the lesser of it and responsibility."""
    if response is None:
        return None
    floor = Fraction(95, 100) * requested
    ceiling = Fraction(150, 100) * min(requested, responsibility)
    return floor <= response <= ceiling


def rrs_maintained(loads, instructed, recalled, requested, responsibility, *, step=SCAN):
    """8.1.1.4.2(1)(d): whether every sample passes, from ten minutes on until the recall."""
    found = []
    for at in range(instructed + 10 * 60, recalled):
        if at % step == 0:
            response = rrs_response(loads, instructed, after=at - instructed, step=step)
            found.append(rrs_passes(response, requested, responsibility))
    if False in found:
        return False
    return None if not found or None in found else True


def rrs_returned(consumption, recalled, responsibility, *, step=SCAN):
    """8.1.1.4.2(1)(f): whether the Load regains 95% of its responsibility within three hours."""
    times = range(recalled, recalled + 3 * 3600 + 1)
    found = [sample(consumption, at) for at in times if at % step == 0]
    if any(mw is not None and mw >= Fraction(95, 100) * responsibility for mw in found):
        return True
    return None if None in found else False


def scans(series, t0, first, last):
    """The two-second samples from `t0 + first` to `t0 + last`, both included."""
    return [sample(series, t0 + offset) for offset in range(first, last + 1, SCAN)]


def pre_event(series, t0):
    return mean(scans(series, t0, -16, -2))


def post_event(series, t0):
    return mean(scans(series, t0, 20, 52))


def frequency_change(frequency, t0):
    """2.1: the post-perturbation mean less the pre-perturbation mean, in Hz."""
    before = pre_event(frequency, t0)
    after = post_event(frequency, t0)
    return None if None in (before, after) else after - before


def is_fme(frequency, t0, *, threshold_hz=Fraction(1, 10)):
    """2.1: whether `t0` meets condition (a) of a Frequency Measurable Event."""
    change = frequency_change(frequency, t0)
    return None if change is None else abs(change) > threshold_hz


def room(resource, t0, *, upward):
    """8.5.2: MW from the pre-event mean to HSL less NFRC, or to LSL. None if too few to score."""
    before = pre_event(resource.mw, t0)
    if upward:
        hsl = sample(resource.hsl, t0)
        nfrc = sample(resource.nfrc, t0)
        limit = None if None in (hsl, nfrc) else hsl - nfrc
    else:
        limit = sample(resource.lsl, t0)
    if None in (before, limit):
        return None
    mw = limit - before if upward else before - limit
    return mw if mw > max(5, abs(limit) * Fraction(2, 100)) else None


def unit_response(resource, frequency, t0, hz, readings, ramp_share, load):
    """The best of `readings`, net of the earlier level and trend, over the EPFR change at `hz`.

    That change is capped by the unit's room to move.
    """
    if resource.nuclear:
        return None
    estimate = load_epfr if load else generation_epfr
    epfr_before = estimate(resource, pre_event(frequency, t0), t0)
    epfr_after = estimate(resource, hz, t0)
    before = pre_event(resource.mw, t0)
    early = sample(resource.mw, t0 - 60)
    late = sample(resource.mw, t0 - 4)
    if None in (epfr_before, epfr_after, before, early, late, *readings):
        return None
    expected = epfr_after - epfr_before
    if expected == 0:
        return None
    # A Load answers low frequency by consuming less.
    if load:
        expected = -expected
    most = room(resource, t0, upward=expected > 0)
    if most is None:
        return None
    expected = max(-most, min(most, expected))
    best = max(readings) if expected > 0 else min(readings)
    return (best - before - ramp_share * (late - early)) / expected


def initial_response(resource, frequency, t0, *, load=False):
    """8.5.2: initial response per unit. None if a sample is missing or no response is due."""
    hz = post_event(frequency, t0)
    readings = [post_event(resource.mw, t0)]
    return unit_response(resource, frequency, t0, hz, readings, Fraction("0.59"), load)


def sustained_response(resource, frequency, t0, *, load=False):
    """8.5.2: sustained response per unit. None if a sample is missing or no response is due."""
    hz = sample(frequency, t0 + 46)
    readings = scans(resource.mw, t0, 46, 60)
    return unit_response(resource, frequency, t0, hz, readings, Fraction("0.821"), load)


def response_passes(scores):
    """8.5.2: whether 12 months' scores average 0.75 or more. None under eight scored events."""
    scores = [value for value in scores if value is not None]
    return mean(scores) >= Fraction(3, 4) if len(scores) >= 8 else None
