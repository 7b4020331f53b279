"""The one state machine of an Outage."""

from core.errors import Conflict
from outages.rules.terms import Status

_DECIDED = {Status.RECEIVED, Status.ACCEPTED, Status.APPROVED}
_SCHEDULED = {Status.ACCEPTED, Status.APPROVED, Status.ACTIVE, Status.WITHDRAWN, Status.CANCELLED}
_WAITING = _DECIDED | {Status.STUDY, Status.REJECTED, Status.CANCELLED}

TRANSITIONS: dict[str, set[Status]] = {
    Status.DRAFT: _DECIDED | {Status.ACTIVE, Status.CANCELLED},
    Status.RECEIVED: _WAITING,
    Status.STUDY: _WAITING,
    Status.ACCEPTED: _SCHEDULED,
    Status.APPROVED: _SCHEDULED,
    Status.ACTIVE: {Status.COMPLETED},
}


def may_become(status: str, new: Status) -> bool:
    return new in TRANSITIONS.get(status, ())


def require(status: str, new: Status) -> None:
    if not may_become(status, new):
        raise Conflict(f"This Outage is {Status(status).label.lower()}, so it cannot become {new}.")
