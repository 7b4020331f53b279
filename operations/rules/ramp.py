"""The linearly ramped Base Point of 8.1.1.4.1(2), for many Resources at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
TICK = 4
RAMP = 300
INTERVAL = 300
# A Base Point that nothing has replaced for this long means that SCED data is missing.
LONGEST_HOLD = 3600
NEVER = 10**6


class Ramps:
    """The ramped Base Points of some Resources, with a row for each.

    `runs` gives the seconds at which its Base Points came, and their MW.
    """

    def __init__(self, runs: Sequence[tuple[NDArray[np.int64], Floats]]) -> None:
        shape = len(runs), max((len(times) for times, _ in runs), default=0) + 1
        self.times = np.full(shape, NEVER)
        self.targets = np.zeros(shape)
        for row, (times, targets) in enumerate(runs):
            self.times[row, : len(times)] = times
            self.targets[row, : len(times)] = targets
        self.initial = self.targets.copy()
        # Each ramp starts from the last four-second value of the one before.
        run = np.clip(self.times[:, 1:] // TICK * TICK - self.times[:, :-1], 0, RAMP) / RAMP
        for n in range(shape[1] - 1):
            self.initial[:, n + 1] = (
                self.initial[:, n] + (self.targets[:, n] - self.initial[:, n]) * run[:, n]
            )

    def _in_force(self, seconds: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.array([np.searchsorted(times, seconds, "right") - 1 for times in self.times])

    def at(self, seconds: NDArray[np.int64]) -> Floats:
        found = self._in_force(seconds)
        times, initial, targets = (
            np.take_along_axis(each, found, 1) for each in (self.times, self.initial, self.targets)
        )
        values = initial + (targets - initial) * np.minimum(seconds - times, RAMP) / RAMP
        return np.where((found < 0) | (seconds - times > LONGEST_HOLD), np.nan, values)

    def averages(self, intervals: int) -> Floats:
        """ABP for each five minutes, summed in closed form and not tick by tick."""
        edges = np.arange(intervals + 1) * INTERVAL
        ends = np.minimum(np.roll(self.times, -1, axis=1), edges[-1])
        whole = _sum_of_ticks(self.times, self.initial, self.targets, ends)
        found = self._in_force(edges)
        times, initial, targets, before = (
            np.take_along_axis(each, np.maximum(found, 0), 1)
            for each in (self.times, self.initial, self.targets, np.cumsum(whole, axis=1) - whole)
        )
        means = np.diff(before + _sum_of_ticks(times, initial, targets, edges), axis=1) / (
            INTERVAL // TICK
        )
        return np.where(((found < 0) | (edges - times >= LONGEST_HOLD))[:, :-1], np.nan, means)


def _sum_of_ticks(
    start: NDArray[Any], initial: Floats, target: Floats, end: NDArray[np.int64]
) -> Floats:
    wait = -start % TICK
    ticks = np.maximum(-((start + wait - end) // TICK), 0)
    ramping = np.minimum(ticks, -((wait - RAMP) // TICK))
    elapsed = ramping * wait + TICK * ramping * (ramping - 1) // 2 + RAMP * (ticks - ramping)
    return ticks * initial + (target - initial) * elapsed / RAMP
