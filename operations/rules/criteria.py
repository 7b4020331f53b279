"""What a five-minute score is, why it may not count, and when it passes (8.1.1.4.1(5) to (9)).

Scores are computed in floating point and then rounded to six places, before any comparison.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from core import market_time
from operations.rules.ramp import Floats

# An interval's flags. The first reason that applies is the one shown.
REASONS = {
    "lacking": "Lacking data",
    "in_portfolio": "Scored in its DSR Portfolio (8.1.1.4.1(3))",
    "not_released": "Not On-Line and released to SCED (8.1.1.4.1(2), (4))",
    "disturbance": "Within 20 minutes of a Forced Outage that moved frequency (8.1.1.4.1(6)(a))",
    "emergency_base_points": "Emergency Base Points (8.1.1.4.1(6)(b))",
    "dsr_outage": "Follows a Forced Outage in the DSR Portfolio (8.1.1.4.1(6)(c))",
    "forced_derate": "Forced Derate or Startup Loading Failure (8.1.1.4.1(6)(d))",
    "ontest": "ONTEST (8.1.1.4.1(6)(e))",
    "startup": "STARTUP (8.1.1.4.1(6)(f))",
    "below_lsl": "ABP is below LSL (8.1.1.4.1(6)(g))",
    "abnormal": "Abnormal operations (8.1.1.4.1(6)(h))",
    "snapshot": "The Base Point equals its telemetered consumption (8.1.1.4.1(6)(i))",
    "rrs": "Within ten minutes of an RRS deployment or recall (8.1.1.4.1(9)(a), (b))",
    "non_spin": "Within 30 minutes of a Non-Spin deployment or recall (8.1.1.4.1(9)(c), (d))",
    "ramp_sharing": "Deployed above its ramp rate (8.1.1.4.1(11))",
    "dsr_recalculation": "Recalculated after a Forced Outage of a DSR (8.1.1.4.1(7))",
    "entered_derate": "Forced Derate in the Outage Scheduler (8.1.1.4.1(6)(d))",
}
# Facts about an interval that do not exclude it.
MARKS = (
    "listed",
    "released",
    "regulating",
    "curtailed",
    "held_by_derate",
    "backdated_derate",
    "revised",
    "disputed_status",
    "nfrc_needs_approval",
)
FLAG = {name: 1 << n for n, name in enumerate([*REASONS, *MARKS])}
ANY_REASON = (1 << len(REASONS)) - 1
GENERATION = "generation"
IRR = "irr"
LOAD = "load"
PORTFOLIO = "portfolio"
MAX_EEA_FAILURES = 3
Mask = NDArray[np.bool_]


def flag_where(name: str, mask: Mask) -> NDArray[np.int64]:
    """Flags that have only this one set, and only in the mask's intervals."""
    return np.where(mask, FLAG[name], 0)


@dataclass(frozen=True)
class Limits:
    """X, Y and Z of 8.1.1.4.1: the deviations under which an interval passes."""

    x_percent: float
    y_mw: float
    z_percent: float


@dataclass(frozen=True)
class Scores:
    """A subject's five-minute scores for a day.

    `excess` is the MW score with its sign. `percent` is NaN where nothing was expected.
    """

    percent: Floats
    excess: Floats
    flags: NDArray[np.int64]

    @classmethod
    def of(cls, delivered: Floats, instructed: Floats, flags: NDArray[np.int64]) -> "Scores":
        divisor = np.where(np.abs(instructed) < 1e-7, np.nan, instructed)
        return cls(
            np.round(np.abs(delivered / divisor - 1) * 100, 6),
            np.round(delivered - instructed, 6),
            flags,
        )

    @classmethod
    def unpacked(cls, packed: bytes | memoryview) -> "Scores":
        percent, excess, flags = np.frombuffer(packed, "<f8").reshape(3, -1)
        return cls(percent, excess, flags.astype(np.int64))

    def packed(self) -> bytes:
        return np.array([self.percent, self.excess, self.flags], "<f8").tobytes()

    def has(self, name: str) -> Mask:
        return (self.flags & FLAG[name]) != 0

    @property
    def is_calculated(self) -> Mask:
        return (self.flags & ANY_REASON) == 0

    def reason(self, n: int) -> str:
        return next((words for name, words in REASONS.items() if self.flags[n] & FLAG[name]), "")

    def without(self, name: str) -> "Scores":
        """The scores as they would count if that reason excluded nothing."""
        return replace(self, flags=self.flags & ~FLAG[name])

    def tested(self, kind: str) -> Mask:
        return self.is_calculated & self.has("curtailed") if kind == IRR else self.is_calculated

    def failed(self, kind: str, limits: Limits) -> Mask:
        within_mw = np.abs(self.excess) < limits.y_mw
        if kind == IRR:
            passes = (
                (self.excess < 0)
                | (self.percent < limits.z_percent)
                | (np.isnan(self.percent) & within_mw)
            )
        else:
            passes = (self.percent < limits.x_percent) | within_mw
        return self.tested(kind) & ~passes


def band_counts(values: Floats) -> NDArray[np.int64]:
    """How many values are under 2.5, from 2.5 to 5.0, and over 5.0."""
    return np.array(
        [(values < 2.5).sum(), ((values >= 2.5) & (values <= 5)).sum(), (values > 5).sum()]
    )


def end_of_dsr_recalculation(outage_at: datetime) -> datetime:
    """The start of the next Operating Hour that the QSE can still adjust (8.1.1.4.1(7)).

    An hour's Adjustment Period closes an hour before it. An Outage in the last ten minutes of
    an hour gets one hour more.
    """
    return market_time.hour_start(outage_at) + timedelta(hours=3 if outage_at.minute >= 50 else 2)


def month_passes(kind: str, *, tested: int, failed: int) -> bool:
    return (tested - failed) * 100 >= tested * (95 if kind == IRR else 85)
