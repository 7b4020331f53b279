"""Which intervals follow a documented Forced Derate (8.1.1.4.1(6)(d)).

The text sets no bounds, and a participant enters its own derates. So one excuses only what it
can explain, and the limits here are ours.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from operations.rules.criteria import Mask
from operations.rules.ramp import INTERVAL, Floats

# Time for the unit to run back, and for its QSE to telemeter a lower HSL.
RUNBACK_SECONDS = 900
# What a participant enters later than this after an Operating Day excuses nothing in that day.
ENTER_WITHIN = timedelta(days=14)


class Stretch(NamedTuple):
    """A part of an Outage with constant MW, in seconds from the start of the Operating Day."""

    start: int
    end: int
    available_mw: float

    def touches(self, starts: np.ndarray) -> Mask:
        """Which of the five-minute intervals that start then it overlaps."""
        return (starts + INTERVAL > self.start) & (starts < self.end)


def _material(mw: float) -> float:
    """The greater of 10% and 10 MW, as in 3.1.4.8."""
    return max(mw / 10, 10)


def explained(
    stretches: Sequence[Stretch], *, hsl_mw: float, expected: Floats, output: Floats
) -> Mask:
    """The intervals in which a material derate can account for a shortfall.

    Those are the 15 minutes after the day's first drop, and any in which the unit was dispatched
    above the MW left available and ran at about that MW.
    """
    starts = np.arange(len(output)) * INTERVAL
    found = np.zeros(len(output), bool)
    derates = [each for each in stretches if 0 < each.available_mw <= hsl_mw - _material(hsl_mw)]
    for each in derates:
        is_at_limit = np.abs(output - each.available_mw) <= _material(each.available_mw)
        found |= each.touches(starts) & (expected > each.available_mw) & is_at_limit
    drops = sorted(each for each in derates if _is_a_drop(each, stretches))
    carried_over = [each for each in drops if each.start < 0][-1:]
    for each in [*carried_over, *[each for each in drops if each.start >= 0][:1]]:
        runback = each._replace(end=min(each.end, each.start + RUNBACK_SECONDS))
        found |= runback.touches(starts)
    return found


def _is_a_drop(stretch: Stretch, stretches: Sequence[Stretch]) -> bool:
    """Whether more MW were available just before it."""
    return not any(
        other.start < stretch.start <= other.end and other.available_mw <= stretch.available_mw
        for other in stretches
    )
