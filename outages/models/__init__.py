"""The Outage Scheduler's records."""

from outages.models.megawatts import NEVER
from outages.models.natures import NatureOfWork
from outages.models.outages import (
    DERIVED,
    DETAILS,
    STATUS_CHOICES,
    TYPE_CHOICES,
    Outage,
    OutageQuerySet,
    SecondLook,
)
from outages.models.plans import OutagePlan, OutagePlanQuerySet

__all__ = [
    "DERIVED",
    "DETAILS",
    "NEVER",
    "STATUS_CHOICES",
    "TYPE_CHOICES",
    "NatureOfWork",
    "Outage",
    "OutagePlan",
    "OutagePlanQuerySet",
    "OutageQuerySet",
    "SecondLook",
]
