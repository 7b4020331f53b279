"""The DG registration threshold (16.5(2)). Capacities are in kW."""

import math
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from core import market_time

TRIGGER_KW = 10_000
TARGET_KW = 7_000
LOWEST_THRESHOLD_KW = 50

# For one Load Zone: how many sites there are of each capacity.
Fleet = Mapping[Decimal, int]


def unregistered_kw(fleet: Fleet, threshold_kw: Decimal | int) -> Decimal:
    return sum((kw * count for kw, count in fleet.items() if kw <= threshold_kw), Decimal(0))


def is_triggered(zones: Mapping[str, Fleet], threshold_kw: Decimal | int) -> bool:
    return any(unregistered_kw(fleet, threshold_kw) > TRIGGER_KW for fleet in zones.values())


def highest_for_zone(fleet: Fleet, threshold_kw: Decimal | int) -> int:
    """The highest whole kW, up to the present threshold, that leaves at most seven MW."""
    total = Decimal(0)
    for kw in sorted(kw for kw in fleet if kw <= threshold_kw):
        total += kw * fleet[kw]
        if total > TARGET_KW:
            return math.ceil(kw) - 1
    return int(threshold_kw)


def new_threshold(zones: Mapping[str, Fleet], threshold_kw: Decimal | int) -> int | None:
    """The lower threshold, or None if no zone is over ten MW or it can go no lower."""
    if not is_triggered(zones, threshold_kw) or threshold_kw <= LOWEST_THRESHOLD_KW:
        return None
    return max(LOWEST_THRESHOLD_KW, min(highest_for_zone(f, threshold_kw) for f in zones.values()))


def effective_date(notice_issued_on: date) -> date:
    return market_time.add_months(notice_issued_on, 9)
