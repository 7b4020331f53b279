"""The hourly capacity of Resource Outages (3.2.3(1)(b))."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from core import market_time
from core.exact import from_scaled
from outages.models import Outage
from outages.rules.terms import NEW_EQUIPMENT, Status
from registry.rules.terms import ForecastZone, Service
from registry.versions import Timeline

UNASSIGNED = "Unassigned"
CATEGORIES = ("irr_mw", "other_mw", "new_equipment_mw")
IRR, OTHER, NEW = range(3)
PLACES = 6
NOT_OUT = np.iinfo(np.int64).max


@dataclass(frozen=True)
class OutageCapacity:
    """For each Forecast Zone, scaled MW by category and hour."""

    hours: list[datetime]
    zones: dict[str, NDArray[np.int64]]

    def megawatts(self, zone: str | None = None) -> list[list[Decimal]]:
        """A list of hours for each category, in one zone or in all."""
        units = self.zones[zone] if zone else np.sum(list(self.zones.values()), axis=0)
        return [[_megawatts(each) for each in category] for category in units]


def outage_capacity(start: datetime, count: int, *, now: datetime) -> OutageCapacity:
    """An Outage counts in an hour if it covers the instant that starts the hour.

    A Resource's Outages may overlap, so what is out is its Seasonal HSL less the lowest MW that
    any of them leaves available. That same Outage decides the category.
    """
    *hours, end = market_time.hours(start, count + 1)
    available: dict[str, NDArray[np.int64]] = defaultdict(lambda: np.full(count, NOT_OUT))
    is_new: dict[str, NDArray[np.bool_]] = defaultdict(lambda: np.zeros(count, bool))
    rows = Outage.objects.counted_between(start, end, now=now).values_list(
        "resource__code", "starts_at", "ends_at", "status", "available_mw", "nature_of_work"
    )
    # The lowest is written last, and of equals the New Equipment one.
    for code, starts_at, ends_at, status, megawatts, nature in sorted(
        rows.order_by(), key=lambda row: (-row[4], row[5] == NEW_EQUIPMENT)
    ):
        overdue = status == Status.ACTIVE and ends_at <= now
        covered = slice(
            bisect_left(hours, starts_at), count if overdue else bisect_left(hours, ends_at)
        )
        available[code][covered] = int(megawatts.scaleb(PLACES))
        is_new[code][covered] = nature == NEW_EQUIPMENT

    zones = {zone.value: np.zeros((3, count), np.int64) for zone in ForecastZone}
    timeline, days = Timeline(available), list(_days(hours))
    for code, lowest in available.items():
        for day, span in days:
            version = timeline.on(code, day)
            if version is None or version.service != Service.OPERATING:
                continue
            out = np.maximum(int(version.seasonal_hsl(day).scaleb(PLACES)) - lowest[span], 0)
            if out.any():
                totals = zones.setdefault(
                    version.zone or UNASSIGNED, np.zeros((3, count), np.int64)
                )
                totals[NEW, span] += out * is_new[code][span]
                totals[IRR if version.is_irr else OTHER, span] += out * ~is_new[code][span]
    return OutageCapacity(hours, zones)


def _days(hours: list[datetime]) -> Iterator[tuple[date, slice]]:
    first = 0
    for day, within in groupby(hours, market_time.operating_day):
        end = first + len(list(within))
        yield day, slice(first, end)
        first = end


def _megawatts(units: np.int64) -> Decimal:
    return Decimal(f"{from_scaled(units, PLACES).normalize():f}")
