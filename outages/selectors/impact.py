"""What an Outage does to the margin, hour by hour and in words, and when it would do less."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from core import market_time, text
from outages.models import Outage
from outages.selectors.baseline import MAX_YEARS
from outages.selectors.fleet import megawatts
from outages.selectors.outlook import Assessment, Margins, Outlook, Placement
from outages.selectors.results import Result
from outages.selectors.screening import Screen

SEARCH_DAYS = 10
WINDOWS_OFFERED = 3


@dataclass(frozen=True)
class Hour:
    """The margins are None where no Demand is known."""

    hour_start: datetime
    without_mw: Decimal | None
    with_mw: Decimal | None
    reserve_mw: Decimal = Decimal(0)
    is_estimate: bool = False


@dataclass(frozen=True)
class Window:
    start: datetime
    end: datetime
    lowest_margin_mw: Decimal
    is_estimate: bool = False


@dataclass(frozen=True)
class Impact:
    summary: str
    hours: list[Hour] = field(default_factory=list)
    tightest: Hour | None = None
    windows: list[Window] = field(default_factory=list)
    hours_short: int = 0
    hours_worsened: int = 0


@dataclass(frozen=True)
class JointImpact:
    """What several requests do if all of them go ahead."""

    outages: Sequence[Outage]
    impact: Impact
    assessment: Assessment
    # The most that they take from the margin in any one hour.
    most_taken_mw: Decimal
    screen: Result


def impact(outage: Outage, *, now: datetime, suggest: bool = True) -> Impact:
    """The outage need not be saved, but its times must be derived."""
    outlook = Outlook.around([outage], now=now, days=SEARCH_DAYS if suggest else 0)
    margins = outlook.margins([Placement.of(outage)])
    found = _describe(margins, [outage])
    if suggest and found.tightest and found.tightest.with_mw is not None:
        found.windows.extend(_windows(outage, outlook, better_than=found.tightest.with_mw))
    return found


def joint_impact(outages: Sequence[Outage], *, now: datetime) -> JointImpact:
    """Each is taken as it is asked for, with its waiting change if it has one."""
    asked = [each.requested for each in outages]
    outlook = Outlook.around(asked, now=now)
    placements = [Placement.of(each) for each in asked]
    margins = outlook.margins(placements)
    return JointImpact(
        outages,
        _describe(margins, asked),
        outlook.assess_together(placements, stored=outages),
        megawatts((margins.without - margins.after).max(initial=0)),
        Screen(now=now).study(asked),
    )


def whole(mw: Decimal | None) -> str:
    """Rounded down, so that a margin just under the reserve never reads as meeting it."""
    return "" if mw is None else f"{math.floor(mw):,}"


def _describe(margins: Margins, outages: Sequence[Outage]) -> Impact:
    too_far = f"Hours over {MAX_YEARS} years ahead are not studied."
    if not margins.is_out.any():
        passed = "Its hours have passed." if len(outages) == 1 else "Their hours have passed."
        return Impact(too_far if margins.hours_not_studied else passed)
    hours = [
        Hour(
            hour_start=start,
            without_mw=megawatts(margins.without[n]) if margins.is_known[n] else None,
            with_mw=megawatts(margins.after[n]) if margins.is_known[n] else None,
            reserve_mw=megawatts(margins.reserve[n]),
            is_estimate=bool(margins.is_estimate[n]),
        )
        for n, start in enumerate(margins.hours)
    ]
    no_demand = "No load forecast or Native Load is stored for"
    lowest = margins.lowest
    if lowest is None:
        return Impact(f"{no_demand} these hours, so the margin is not known.", hours)
    tightest = hours[lowest]
    said = [_say_lowest(tightest, outages)]
    if margins.hours_short:
        said.append(
            f"It is under the required reserve for {text.count(margins.hours_short, 'hour')}."
        )
    elif tightest.reserve_mw:
        said.append(f"The required reserve is {text.number(tightest.reserve_mw)} MW.")
    if (margins.is_estimate & margins.is_out).any():
        said.append(_say_estimated(margins))
    if unknown := margins.hours_unknown - margins.hours_not_studied:
        said.append(f"{no_demand} {unknown:,} of the {margins.is_out.sum():,} hours.")
    if margins.hours_not_studied:
        said.append(too_far)
    is_estimated = margins.is_estimate & margins.is_out
    if is_estimated.any() and (margins.without[is_estimated] < 0).all():
        said.append(
            "The margin is already below zero in every estimated hour. The stored Native Load may "
            "be for a larger system than the registered Resources."
        )
    return Impact(
        " ".join(said),
        hours,
        tightest,
        hours_short=margins.hours_short,
        hours_worsened=margins.hours_worsened,
    )


def _say_lowest(hour: Hour, outages: Sequence[Outage]) -> str:
    opening = f"The margin is lowest at {text.when(hour.hour_start)}: {whole(hour.with_mw)} MW"
    without = whole(hour.without_mw)
    if len(outages) > 1:
        return f"{opening} with these {len(outages):,} Outages, and {without} MW without them."
    if outages[0].element_id:
        return f"{opening}. An Outage of a Transmission Element does not change it."
    if hour.with_mw == hour.without_mw:
        return (
            f"{opening} with this Outage, and {without} MW without it. Those MW are not counted "
            "then anyway, as when another Outage has the Resource out."
        )
    return f"{opening} with this Outage, and {without} MW without it."


def _say_estimated(margins: Margins) -> str:
    is_estimated = margins.is_estimate & margins.is_out
    subject = "This is an estimate"
    if (margins.is_known & margins.is_out & ~is_estimated).any():
        subject = f"For {text.count(int(is_estimated.sum()), 'hour')} it is an estimate"
    allowances = margins.allowance[is_estimated]
    allowance = f"{text.number(megawatts(allowances.max()))} MW"
    if not allowances.any():
        allowance = "nothing"
    elif allowances.min() < allowances.max():
        allowance = f"up to {allowance}"
    return f"{subject} from past Native Load, with {allowance} allowed for Forced Outages."


def _windows(outage: Outage, outlook: Outlook, *, better_than: Decimal) -> list[Window]:
    """The nearest moves by whole days that leave more margin, and stay within the daily limit."""
    windows = []
    for days in sorted(range(-SEARCH_DAYS, SEARCH_DAYS + 1), key=abs)[1:]:
        start = market_time.days_later(outage.starts_at, days)
        if start <= outlook.now:
            continue
        moved = Placement.of(outage, start)
        found = outlook.assess_together([moved])
        lowest_mw = found.lowest_margin_mw
        if lowest_mw is None or found.hours_unknown or not found.passes_limit:
            continue
        if lowest_mw > better_than:
            windows.append(Window(moved.start, moved.end, lowest_mw, found.is_estimate))
        if len(windows) == WINDOWS_OFFERED:
            break
    return windows
