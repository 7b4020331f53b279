"""Estimated Primary Frequency Response (8.1.1.4.1(2))."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from registry.rules import classes

NOMINAL_HZ = 60
COMBINED_CYCLE_DROOP = 0.0578


@dataclass(frozen=True)
class Governor:
    """A Governor's droop, as a fraction, and its dead-band, in Hz."""

    droop: float
    dead_band: float

    @classmethod
    def of(cls, unit: Any) -> "Governor":
        """A Resource's Governor. One that registers no settings is held to the ceilings."""
        ceiling = classes.highest_dead_band(
            kind=unit.kind, is_mechanical=unit.has_mechanical_governor
        )
        droop = (
            COMBINED_CYCLE_DROOP if unit.is_combined_cycle else unit.droop or classes.HIGHEST_DROOP
        )
        return cls(float(droop), float(ceiling if unit.dead_band_hz is None else unit.dead_band_hz))

    def share(self, hz: Any) -> Any:
        """EPFR as a share of HSL. It is positive when frequency is low."""
        deviation = np.round(hz - NOMINAL_HZ, 10)
        beyond = deviation - np.clip(deviation, -self.dead_band, self.dead_band)
        return -beyond / (self.droop * NOMINAL_HZ - self.dead_band)
