"""The hourly capacity of Resource Outages (3.2.3(1)(b))."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from outages.fleet import UNASSIGNED, ZONES, Fleet, megawatts
from outages.models import OutageQuerySet

CATEGORIES = ("irr_mw", "other_mw", "new_equipment_mw")
LABELS = ("IRR", "Other Resources", "New Equipment")
IRR, OTHER, NEW = range(3)


@dataclass(frozen=True)
class OutageCapacity:
    """For each Forecast Zone, scaled MW by category and hour."""

    hours: Sequence[datetime]
    zones: dict[str, NDArray[np.int64]]

    def megawatts(self, zone: str | None = None) -> list[list[Decimal]]:
        """A list of hours for each category, in one zone or in all."""
        units = self.zones[zone] if zone else np.sum(list(self.zones.values()), axis=0)
        return [[megawatts(each) for each in category.tolist()] for category in units]


def outage_capacity(
    hours: Sequence[datetime], *, now: datetime, among: OutageQuerySet | None = None
) -> OutageCapacity:
    fleet = Fleet(hours)
    out, is_new = fleet.outages(now=now, among=among)
    masks = (fleet.is_irr & ~is_new, ~fleet.is_irr & ~is_new, is_new)
    categories = [fleet.by_zone(out * mask) for mask in masks]
    zones = {zone: np.array([category[zone] for category in categories]) for zone in ZONES}
    if not zones[UNASSIGNED].any():
        del zones[UNASSIGNED]
    return OutageCapacity(hours, zones)
