"""The one state machine of an Outage.

Four steps stand outside it, and each records why: an urgent Level I start, voiding an Outage that
was entered in error, undoing a return to service, and sending an accepted Outage back to the queue
when its grounds are gone. Outages from ERCOT's files take their status from the file.
"""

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
_WORDING: dict[str, str] = {
    Status.DRAFT: "a draft",
    Status.RECEIVED: "waiting for a coordinator",
    Status.STUDY: "under study by a coordinator",
}
_DONE = {status: status.label.lower() for status in Status} | {Status.ACTIVE: "started"}


def may_become(status: str, new: Status) -> bool:
    return new in TRANSITIONS.get(status, ())


def require(status: str, new: Status) -> None:
    if not may_become(status, new):
        raise Conflict(f"This Outage is {describe(status)}, so it cannot be {_DONE[new]}.")


def describe(status: str) -> str:
    """The status as it reads after "This Outage is"."""
    return _WORDING.get(status) or Status(status).label.lower()
