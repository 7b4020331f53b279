"""Measures each Resource's SCED runs and Emergency Base Points by Settlement Interval (6.6.5)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from core import market_time
from core.exact import from_scaled
from core.tables.data import DataTable
from metering.packing.codec import GAP, Units
from metering.rules.determinants import SCED, STATUSES
from metering.selectors.runs import Cohort, DayOfRuns, Mask, previous
from settlement.charges import deviation_exemptions as exemptions
from settlement.inputs.grid_log import EmergencyBasePoint
from settlement.worksheets.emergency_base_points import Span, spans

TITLE = (
    "SCED intervals. AABP is the mean of each ramp plus regulation, "
    "and TWTG the sum of ATG, both weighted by TLMP"
)
COLUMNS = (
    *("Run", "Length, s", "TLMP, s", "Base Point before", "Base Point", "Regulation", "ATG"),
    *("HDL", "Status"),
)


class Measures(NamedTuple):
    """What the deviation charge needs to know of each Resource in each Settlement Interval."""

    # Twice the MW-seconds that were instructed, and the MW-seconds produced, in millionths.
    aabp: Units
    twtg: Units
    in_exempt_status: Mask
    is_known: Mask
    has_a_short_run: Mask
    lacks_hdl: Mask
    # Some Base Point was not below its HDL.
    is_free: Mask


def _measure(cohort: Cohort) -> Measures:
    timing = cohort.timing
    base = cohort.column("base_point")
    hdl = cohort.column("hdl")
    # ERCOT's public file has no regulation instruction, which then counts as none.
    regulation = cohort.column("regulation")
    regulation[regulation == GAP] = 0
    output = cohort.column("output")
    no_output = output == GAP
    output[no_output] = 0
    in_exempt_status = timing.any_run(exemptions.is_exempt_status(cohort.column("status")))
    return Measures(
        aabp=timing.integral(base + previous(base) + 2 * regulation),
        twtg=timing.integral(output),
        in_exempt_status=in_exempt_status,
        is_known=timing.is_covered[:, None] & (in_exempt_status | ~timing.any_run(no_output)),
        has_a_short_run=timing.any_run(exemptions.is_short_sced_interval(timing.lengths[:, None])),
        lacks_hdl=timing.any_run(hdl == GAP),
        is_free=timing.any_run(exemptions.is_not_curtailed(base_point=base, hdl=hdl)),
    )


class Dispatch:
    """What Resources were told to do in a day, and what they did. A `line` is one of `runs`."""

    def __init__(self, runs: DayOfRuns, instructions: Sequence[EmergencyBasePoint]) -> None:
        self.runs = runs
        self.instructions: dict[str, list[EmergencyBasePoint]] = defaultdict(list)
        for each in instructions:
            self.instructions[each["resource"]].append(each)

    def measures(self) -> Measures:
        """A row for each line. The few that have an Emergency Base Point are worked one by one."""
        measures = Measures(*self.runs.by_interval(_measure))
        for line, reading in enumerate(self.runs.readings):
            if reading.subject in self.instructions:
                aabp, is_free = self._instructed(line)
                measures.aabp[line] = aabp
                measures.is_free[line] = is_free
        return measures

    def _column(self, line: int, name: str) -> list[int]:
        cohort, place = self.runs.cohort_of(line)
        return cohort.column(name)[:, place].tolist()

    def _spans(self, line: int) -> list[Span]:
        cohort, _ = self.runs.cohort_of(line)
        instructions = self.instructions.get(self.runs.readings[line].subject, [])
        return list(spans(cohort.timing, self._column(line, "base_point"), instructions))

    def _instructed(self, line: int) -> tuple[Units, Mask]:
        """The line's `aabp` and `is_free`, with Emergency Base Points in place of SCED's."""
        regulation = [0 if mw == GAP else mw for mw in self._column(line, "regulation")]
        hdl = self._column(line, "hdl")
        aabp = np.zeros(self.runs.intervals, np.int64)
        is_free = np.zeros(self.runs.intervals, bool)
        for span in self._spans(line):
            twice_mw = span.base_point + span.base_point_before + 2 * regulation[span.run]
            was_free = exemptions.is_not_curtailed(base_point=span.base_point, hdl=hdl[span.run])
            for index in span.intervals(self.runs.intervals):
                aabp[index] += twice_mw * span.tlmp(index)
                is_free[index] |= was_free
        return aabp, is_free

    def table(self, line: int, index: int) -> DataTable:
        """The intervals y behind one Settlement Interval, for its explanation."""
        cohort, _ = self.runs.cohort_of(line)
        timing = cohort.timing
        midnight = market_time.day_start(self.runs.day)
        columns = {name: self._column(line, name) for name in SCED.fields}
        inside = [span for span in self._spans(line) if span.tlmp(index)]
        rows = [
            [
                market_time.iso(midnight + timedelta(seconds=int(timing.seconds[span.run]))),
                int(timing.lengths[span.run]),
                span.tlmp(index),
                _megawatts(span.base_point_before),
                _megawatts(span.base_point),
                *(_megawatts(columns[name][span.run]) for name in ("regulation", "output", "hdl")),
                STATUSES[columns["status"][span.run]],
            ]
            for span in inside
        ]
        if not any(span.instruction for span in inside):
            return DataTable(TITLE, list(COLUMNS), rows)
        named = [[*row, span.instruction] for row, span in zip(rows, inside, strict=True)]
        return DataTable(TITLE, [*COLUMNS, "Emergency Base Point"], named)


def _megawatts(units: int) -> Decimal | None:
    return None if units == GAP else from_scaled(units, SCED.places)
