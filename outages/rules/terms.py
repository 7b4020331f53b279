"""The types and statuses of an Outage, and the sets of them that rules name."""

from core.choices import Choice


class Type(Choice):
    """The type of an Outage, which sets how ERCOT decides it."""

    PLANNED = "planned"
    MAINTENANCE_1 = "maintenance_1", "Maintenance I"
    MAINTENANCE_2 = "maintenance_2", "Maintenance II"
    MAINTENANCE_3 = "maintenance_3", "Maintenance III"
    FORCED = "forced"
    UNAVOIDABLE_EXTENSION = "unavoidable_extension"
    OPPORTUNITY = "opportunity"


class Status(Choice):
    """Where an Outage stands. `states` says what each may become."""

    DRAFT = "draft"
    RECEIVED = "received"
    STUDY = "study", "Under study"
    ACCEPTED = "accepted"
    APPROVED = "approved"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    CANCELLED = "cancelled", "Canceled"
    ACTIVE = "active"
    COMPLETED = "completed"


MAINTENANCE = (Type.MAINTENANCE_1, Type.MAINTENANCE_2, Type.MAINTENANCE_3)
UNFORESEEN = (Type.FORCED, Type.UNAVOIDABLE_EXTENSION)
WAITING = (Status.RECEIVED, Status.STUDY)
SCHEDULED = (Status.ACCEPTED, Status.APPROVED)
NOT_BEGUN = (Status.DRAFT, *WAITING, *SCHEDULED)
BEGUN = (Status.ACTIVE, Status.COMPLETED)
COUNTED = (*SCHEDULED, Status.ACTIVE, Status.COMPLETED)
DROPPED = (Status.REJECTED, Status.WITHDRAWN, Status.CANCELLED)
CLOSED = (*DROPPED, Status.COMPLETED)
NEW_EQUIPMENT = "NE"
TRIP = "TP"
