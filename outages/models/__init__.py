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
    is_overdue,
)
from outages.models.plans import OutagePlan, OutagePlanQuerySet
from outages.models.reports import ReportedDay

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
    "ReportedDay",
    "SecondLook",
    "is_overdue",
]
