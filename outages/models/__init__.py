"""The Outage Scheduler's records."""

from outages.models.desk import Assignment, SavedView
from outages.models.groups import OutageGroup
from outages.models.megawatts import NEVER
from outages.models.natures import NatureOfWork
from outages.models.notes import Note, NoteSection
from outages.models.outages import (
    DERIVED,
    DETAILS,
    POSITION_CHOICES,
    STATUS_CHOICES,
    SWITCH_STATES,
    TYPE_CHOICES,
    Outage,
    OutageQuerySet,
    SecondLook,
    is_overdue,
)
from outages.models.plans import OutagePlan, OutagePlanQuerySet
from outages.models.reports import ReportedDay
from outages.models.screening import Answer, Study, WindowProposal

__all__ = [
    "DERIVED",
    "DETAILS",
    "NEVER",
    "POSITION_CHOICES",
    "STATUS_CHOICES",
    "SWITCH_STATES",
    "TYPE_CHOICES",
    "Answer",
    "Assignment",
    "NatureOfWork",
    "Note",
    "NoteSection",
    "Outage",
    "OutageGroup",
    "OutagePlan",
    "OutagePlanQuerySet",
    "OutageQuerySet",
    "ReportedDay",
    "SavedView",
    "SecondLook",
    "Study",
    "WindowProposal",
    "is_overdue",
]
