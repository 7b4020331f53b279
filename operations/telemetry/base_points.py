"""A day's Base Points, with the flags of 6.5.7.4."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np

from core import market_time
from metering.packing.codec import GAP, Units
from metering.packing.run_codec import unpack_runs
from metering.rules.determinants import SCED
from metering.selectors.snapshot import Snapshot
from operations.rules.ramp import LONGEST_HOLD, Floats
from operations.telemetry.store import MICRO, seconds_in

CURTAILED_BELOW_HSL = 2_000_000


@dataclass(frozen=True)
class BasePoints:
    """The SCED runs of the day, after those of the hour before it."""

    table: Units

    @property
    def seconds(self) -> Units:
        return self.table[0]

    def units(self, field: str) -> Units:
        return self.table[SCED.fields.index(field) + 1]

    def mw(self, field: str = "base_point") -> Floats:
        return np.where(self.units(field) == GAP, np.nan, self.units(field) / MICRO)

    @property
    def is_below_hsl(self) -> np.ndarray:
        """Whether the Base Point is below the HSL by two MW or more (8.1.1.4.1(8))."""
        return self.units("hsl") - self.units("base_point") >= CURTAILED_BELOW_HSL

    def is_curtailed(self, *, nprr285: bool) -> np.ndarray:
        """Whether an IRR must follow it (6.5.7.9(7))."""
        return self.units("base_point") < self.units("hdl") if nprr285 else self.is_below_hsl


def base_points(day: date, codes: Collection[str]) -> dict[str, BasePoints]:
    before = market_time.add_days(day, -1)
    tables = {code: [np.empty((len(SCED.fields) + 1, 0), np.int64)] for code in codes}
    for reading in sorted(
        Snapshot.now().read([SCED.name], before, day, subjects=codes), key=lambda each: each.day
    ):
        table = unpack_runs(reading.packed, SCED)
        if reading.day == before:
            table[0] -= seconds_in(before)
            table = table[:, table[0] >= -LONGEST_HOLD]
        tables[reading.subject].append(table)
    return {code: BasePoints(np.hstack(parts)) for code, parts in tables.items()}
