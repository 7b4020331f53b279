"""The limit on the DC Ties' combined ramp (4.4.4(5) and 4.4.4.2, under NPRR999)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from core import market_time, text
from core.exact import from_scaled
from core.market_time import INTERVAL
from operations.rules.tag_profiles import MW_PLACES, clock
from operations.rules.tie_schedules import Schedule, Verdict

# MW a minute, by the start of the interval into which the ties ramp. One left out has no limit.
RampLimits = Mapping[datetime, Decimal]
MAX_RAMP_MINUTES = 60


def ramp(schedules: Iterable[Schedule], at: datetime) -> Fraction:
    """The MW a minute by which net imports rise into the interval."""
    return sum((_ramp_of(each, at) for each in schedules), Fraction(0))


def _ramp_of(schedule: Schedule, at: datetime) -> Fraction:
    change = schedule.at(at) - schedule.at(at - INTERVAL)
    return schedule.direction.sign * Fraction(change) / schedule.ramp_minutes


def rounded(rate: Fraction) -> Decimal:
    return from_scaled(round(rate * 10**MW_PLACES), MW_PLACES)


def judge_ramp(
    tag: Schedule, before: Schedule, others: Sequence[Schedule], limits: RampLimits
) -> Verdict:
    """Whether the ties can ramp to the e-Tag. One that eases an excess passes."""
    expected = [each if each.waiting is None else replace(each, mw=each.waiting) for each in others]
    of_others = {
        at: ramp(expected, at) for at in sorted(limits) if _ramp_of(tag, at) != _ramp_of(before, at)
    }

    def excesses(candidate: Schedule) -> list[datetime]:
        return [
            at
            for at, rate in of_others.items()
            if abs(rate + _ramp_of(candidate, at))
            > max(Fraction(limits[at]), abs(rate + _ramp_of(before, at)))
        ]

    over = excesses(tag)
    working = [
        f"At {clock(at, market_time.operating_day(at))}, all ties would ramp "
        f"{text.number(rounded(abs(of_others[at] + _ramp_of(tag, at))))} MW a minute, "
        f"{'over' if over else 'against'} the limit of {text.number(limits[at])} "
        "(4.4.4(5), NPRR999)."
        for at in over or of_others
    ]
    if over:
        for minutes in range(tag.ramp_minutes + 1, MAX_RAMP_MINUTES + 1):
            if not excesses(replace(tag, ramp_minutes=minutes)):
                working.append(f"A ramp of {minutes} minutes would fit.")
                break
    return Verdict(not over, working)


def cut_for_ramp(
    schedules: Sequence[Schedule], limits: RampLimits, *, first_open: datetime
) -> list[Schedule]:
    """The schedules, cut last in, first out until no ramp that a cut can ease is over its limit.

    A rise is cut in the interval that it leads to, and a fall in the one before it. Either cut
    makes a new ramp beside it, so this repeats until nothing changes.
    """
    latest_first = sorted(schedules, key=lambda each: each.place, reverse=True)
    while True:
        before = list(latest_first)
        for at in sorted(limits):
            _ease(latest_first, at, limits[at], first_open)
        if latest_first == before:
            return latest_first


def _ease(latest_first: list[Schedule], at: datetime, limit: Decimal, first_open: datetime) -> None:
    total = ramp(latest_first, at)
    excess = abs(total) - Fraction(limit)
    for n, each in enumerate(latest_first):
        if excess <= 0:
            return
        change = each.at(at) - each.at(at - INTERVAL)
        higher = at if change > 0 else at - INTERVAL
        if _ramp_of(each, at) * total <= 0 or higher < first_open:
            continue
        needed = from_scaled(math.ceil(excess * each.ramp_minutes * 10**MW_PLACES), MW_PLACES)
        cut = min(needed, abs(change))
        latest_first[n] = each.cut_to(higher, each.at(higher) - cut)
        excess -= Fraction(cut) / each.ramp_minutes
