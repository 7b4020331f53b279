"""TSPs' shares of Load shed (6.5.9.4(9)), and QSEs' zonal shares of DC Tie exports (6.6.2.8)."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from core.choices import Choice


class Zone2003(Choice):
    """One of the Congestion Management Zones of 2003."""

    HOUSTON = "houston"
    NORTH = "north"
    SOUTH = "south"
    WEST = "west"


# Load is stored by Load Zone, so each NOIE Load Zone is counted whole in one zone.
ZONE_OF_LOAD_ZONE = {
    "LZ_HOUSTON": Zone2003.HOUSTON,
    "LZ_NORTH": Zone2003.NORTH,
    "LZ_RAYBN": Zone2003.NORTH,
    "LZ_SOUTH": Zone2003.SOUTH,
    "LZ_AEN": Zone2003.SOUTH,
    "LZ_CPS": Zone2003.SOUTH,
    "LZ_LCRA": Zone2003.SOUTH,
    "LZ_WEST": Zone2003.WEST,
}


def share_load_shed(total_mw: int, peaks: Mapping[str, Decimal]) -> dict[str, int]:
    """Whole MW for each TSP, by largest remainder. A tie goes by peak, and then by code."""
    all_peaks = Fraction(sum(peaks.values()))
    exact = {tsp: total_mw * Fraction(peak) / all_peaks for tsp, peak in peaks.items()}
    shares = {tsp: math.floor(mw) for tsp, mw in exact.items()}
    in_turn = sorted(peaks, key=lambda tsp: (shares[tsp] - exact[tsp], -peaks[tsp], tsp))
    for tsp in in_turn[: total_mw - sum(shares.values())]:
        shares[tsp] += 1
    return shares


def dcmlrsz(*, exported: int, zone_load: int) -> Fraction | None:
    """A QSE's DC Tie exports over the month's Load in their zone. None if the zone has no Load."""
    return Fraction(max(0, exported), zone_load) if zone_load > 0 else None
