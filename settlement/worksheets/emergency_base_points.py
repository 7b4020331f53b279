"""Lays Emergency Base Points over a Resource's SCED intervals, each as an interval y (6.6.5)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from metering.selectors.runs import INTERVAL, Timing
from settlement.inputs.grid_log import EmergencyBasePoint


@dataclass(frozen=True)
class Span:
    """A stretch of one SCED run with one Base Point. Times are seconds from midnight."""

    start: int
    end: int
    run: int
    base_point: int
    base_point_before: int
    # The code of the Dispatch Instruction, if it is an Emergency Base Point.
    instruction: str = ""

    def tlmp(self, index: int) -> int:
        """Its seconds inside the Settlement Interval."""
        return max(0, min(self.end, (index + 1) * INTERVAL) - max(self.start, index * INTERVAL))

    def intervals(self, count: int) -> range:
        """The Settlement Intervals that it touches, in a day of so many."""
        return range(max(0, self.start // INTERVAL), min(count, (self.end - 1) // INTERVAL + 1))


def spans(
    timing: Timing, base_points: Sequence[int], instructions: Sequence[EmergencyBasePoint]
) -> Iterator[Span]:
    """The runs, cut wherever an instruction starts or ends. Of two at once, the later holds.

    An Emergency Base Point is not averaged with the Base Point before it, or a Resource that went
    straight to it would be charged. The SCED interval that follows ramps from it as usual.
    """
    edges = np.append(timing.seconds, timing.seconds[-1] + timing.lengths[-1]).tolist()
    if timing.started_late:
        edges[0] = 0
    cuts = {second for each in instructions for second in (each["start"], each["end"])}
    before = base_points[0]
    for run, (run_start, run_end) in enumerate(pairwise(edges)):
        inside = sorted(second for second in cuts if run_start < second < run_end)
        for start, end in pairwise([run_start, *inside, run_end]):
            in_force = [each for each in instructions if each["start"] <= start < each["end"]]
            if in_force:
                latest = in_force[-1]
                level = latest["micro_mw"]
                span = Span(start, end, run, level, level, latest["instruction"])
            else:
                span = Span(start, end, run, base_points[run], before)
            yield span
            before = span.base_point
