"""DC Tie Schedules (4.4.4), export shares (6.6.2.8) and Load shed (6.5.9.4), in exact fractions.

Numbers are ints or Fractions. Intervals are consecutive integers. A list of tags is in order of
approval, oldest first, and is for one tie, except that the ramp functions take every tie's tags.
"""

from collections import namedtuple
from fractions import Fraction
from math import ceil, floor

IMPORT = "import"
EXPORT = "export"

# `mw` maps an interval to MW, never negative. An interval that is left out has none.
Tag = namedtuple("Tag", "name direction mw ramp_minutes", defaults=[10])


def mw_in(tag, interval):
    """A tag's MW in one interval."""
    return Fraction(tag.mw.get(interval, 0))


def with_mw(tag, interval, mw):
    """A copy of a tag, with other MW in one interval."""
    return tag._replace(mw={**tag.mw, interval: mw})


# Limits and approval


def limit(capacity, *, neighbor=None, frequency=None, nprr1034=False):
    """4.4.4(5), 4.4.4.3(1): the MW that a tie may carry one way. None is no limit.

    `capacity` is what Outages leave. Reading: under NPRR1034 the frequency limit binds approval
    too, though 4.4.4(17) speaks only of curtailing.
    """
    limits = [capacity]
    if neighbor is not None:
        limits.append(neighbor)
    if frequency is not None and nprr1034:
        limits.append(frequency)
    return min(limits)


def flow(tags, direction, interval):
    """4.4.4(5): the tie's flow in a direction, which may be negative. Reading: opposites net."""
    total = Fraction(0)
    for tag in tags:
        if tag.direction == direction:
            total += mw_in(tag, interval)
        else:
            total -= mw_in(tag, interval)
    return total


def room(tags, direction, interval, limit_mw):
    """4.4.4(5): the most MW that one more tag may have. A net flow the other way adds to it."""
    return max(Fraction(0), limit_mw - flow(tags, direction, interval))


def approvable(tag, approved, limits, *, notices=()):
    """4.4.4(5): whether a tag fits its tie. NPRR999 adds `within_ramp`.

    `limits` maps (direction, interval) to MW, and `notices` holds the (direction, interval) pairs
    under a DC Tie Curtailment Notice. Reading: a tag passes whole or not at all, only intervals in
    which it has MW are tested, and any tag in a Notice's direction would exacerbate its cause.
    """
    for interval, mw in tag.mw.items():
        if mw == 0:
            continue
        if (tag.direction, interval) in notices:
            return False
        if mw > room(approved, tag.direction, interval, limits[tag.direction, interval]):
            return False
    return True


def approve_in_order(requests, limits, *, notices=()):
    """4.4.4(5): the tags approved, of those requested in this order. A denial is final."""
    approved = []
    for tag in requests:
        if approvable(tag, approved, limits, notices=notices):
            approved.append(tag)
    return approved


def cut_to_limit(tags, direction, interval, limit_mw):
    """4.4.4(13)-(17): the tags, with one interval's flow in a direction cut to a limit.

    Reading: every cause cuts last in, first out, by approval, and no deeper than needed. The limit
    is on net flow, so even at a limit of 0, tags that offset each other remain.
    """
    after = list(tags)
    for place in reversed(range(len(after))):
        tag = after[place]
        excess = flow(after, direction, interval) - limit_mw
        cut = min(excess, mw_in(tag, interval))
        if tag.direction == direction and cut > 0:
            after[place] = with_mw(tag, interval, mw_in(tag, interval) - cut)
    return after


# Ramp, under NPRR999. `ramp_limit` is in MW a minute.


def ramp(tags, interval):
    """4.4.4.2(1): the scheduled ramp into an interval, in MW a minute, positive toward import.

    Reading: it is the sum of each tag's change in MW over its own ramp minutes. Opposite changes
    net, and a tag ramps down as it ends.
    """
    total = Fraction(0)
    for tag in tags:
        rate = (mw_in(tag, interval) - mw_in(tag, interval - 1)) / tag.ramp_minutes
        total += rate if tag.direction == IMPORT else -rate
    return total


def within_ramp(tag, approved, ramp_limit):
    """4.4.4(5), 4.4.4.2(1): whether the system can ramp for one more tag, at its end too.

    Reading: the limit holds both ways. Where the ramp is already over it, a tag that makes it no
    steeper passes.
    """
    for interval in range(min(tag.mw), max(tag.mw) + 2):
        before = abs(ramp(approved, interval))
        after = abs(ramp([*approved, tag], interval))
        if after > ramp_limit and after > before:
            return False
    return True


def cut_to_ramp(tags, interval, ramp_limit):
    """4.4.4.2(1): the tags, cut last in, first out to bring the ramp into an interval in bounds.

    Reading: only a tag that rises in the direction of the excess is cut, in this interval alone,
    and to no less than its MW in the one before. An excess that comes from tags ending remains.
    A cut changes the ramp into the next interval, so call this for each interval in time order.
    """
    direction = IMPORT if ramp(tags, interval) > 0 else EXPORT
    after = list(tags)
    for place in reversed(range(len(after))):
        tag = after[place]
        excess = abs(ramp(after, interval)) - ramp_limit
        rise = mw_in(tag, interval) - mw_in(tag, interval - 1)
        cut = min(excess * tag.ramp_minutes, rise)
        if tag.direction == direction and cut > 0:
            after[place] = with_mw(tag, interval, mw_in(tag, interval) - cut)
    return after


def minutes_to_resubmit(tag, others, interval, ramp_limit):
    """4.4.4.2(1): the shortest ramp duration at which a tag fits, uncut, into an interval.

    Reading: it is in whole minutes, and None if the other tags leave no ramp in its direction.
    """
    change = ramp([tag], interval) * tag.ramp_minutes
    if change == 0:
        return 1
    taken = ramp(others, interval) if change > 0 else -ramp(others, interval)
    if taken >= ramp_limit:
        return None
    return ceil(abs(change) / (ramp_limit - taken))


# Shares


def dcmlrsz(exports, zone_of_tie, zone, mrtamllztot):
    """6.6.2.8(1): a QSE's share of a 2003 Congestion Management Zone's Load for a month.

    `exports` are its (tie, RTAMLDC in MWh), one for each tie and interval. Only the sum is floored.
    Reading: Oklaunion is not excluded (NPRR1054), the zone's total includes exports, which are
    Adjusted Metered Load by 4.4.4(11), and a zone with no Load gives 0.
    """
    if mrtamllztot == 0:
        return Fraction(0)
    exported = sum(mwh for tie, mwh in exports if zone_of_tie[tie] == zone)
    return Fraction(max(0, exported), mrtamllztot)


def load_shed(mw, peaks):
    """6.5.9.4(9): each TSP's part of whole `mw` of EEA Level 3 Load shed, by last year's peaks.

    Reading: parts are whole MW, by largest remainder. Of equal remainders the larger peak comes
    first, and then the earlier name.
    """
    total = sum(peaks.values())
    exact = {tsp: Fraction(mw * peak, total) for tsp, peak in peaks.items()}
    parts = {tsp: floor(share) for tsp, share in exact.items()}
    remainders = {tsp: exact[tsp] - parts[tsp] for tsp in peaks}
    in_line = sorted(peaks, key=lambda tsp: (-remainders[tsp], -peaks[tsp], tsp))
    for tsp in in_line[: mw - sum(parts.values())]:
        parts[tsp] += 1
    return parts
