"""The steps of an Outage after it is received."""

from collections.abc import Collection
from datetime import datetime

from django.db import transaction

from accounts.models import User
from core.errors import Conflict, InvalidInput, require_reason
from outages.intake import begin_as_requester
from outages.models import Outage
from outages.permissions import COORDINATE
from outages.rules.checks import CLOCK_DRIFT
from outages.rules.decisions import Decision
from outages.rules.terms import SCHEDULED, WAITING, Status

CANCELLABLE = (Status.DRAFT, *WAITING, *SCHEDULED)


@transaction.atomic
def approve(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    _begin_answer(outage, actor)
    what = "Change approved" if outage.requested_change else "Approved"
    outage.assign(outage.requested_details())
    reason = reason or "A coordinator found that it does not impair reliability."
    _conclude(outage, what, Decision(Status.APPROVED, outage.decision_section, reason), actor, now)


@transaction.atomic
def reject(outage: Outage, *, actor: User, now: datetime, reason: str) -> None:
    _begin_answer(outage, actor)
    require_reason(reason, "Say how the Outage would impair reliability (3.1.6(2)(b)).")
    what, status = "Rejected", Status.REJECTED
    if outage.requested_change:
        what, status = "Change rejected", Status(outage.status)
        reason = f"The change was rejected, and the earlier schedule stands. {reason}"
    _conclude(outage, what, Decision(status, outage.decision_section, reason), actor, now)


@transaction.atomic
def withdraw(outage: Outage, *, actor: User, now: datetime, reason: str) -> None:
    COORDINATE.require(actor)
    outage.lock()
    _require(outage, SCHEDULED, "withdrawn")
    require_reason(reason, "Say why reliability requires it (3.1.4.5(2)).")
    _conclude(outage, "Withdrawn", Decision(Status.WITHDRAWN, "3.1.4.5(2)", reason), actor, now)


@transaction.atomic
def cancel(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    begin_as_requester(outage, actor, now)
    _require(outage, CANCELLABLE, "cancelled")
    reason = reason or "The requester no longer needs it."
    _conclude(outage, "Cancelled", Decision(Status.CANCELLED, "3.1.3.2(1)", reason), actor, now)


@transaction.atomic
def start(outage: Outage, *, actor: User, now: datetime, at: datetime | None = None) -> None:
    begin_as_requester(outage, actor, now)
    _require(outage, SCHEDULED, "started")
    if outage.requested_change:
        raise Conflict(
            "A change to this Outage waits for ERCOT. Take it back, or await the answer."
        )
    at = _past(at, now)
    if at < (outage.earliest_start or outage.starts_at) - CLOCK_DRIFT:
        raise InvalidInput({"at": ["This is before the earliest start. Request a change first."]})
    if at >= outage.planned_end:
        raise InvalidInput({"at": ["This is after the planned end. Request a change first."]})
    outage.status, outage.actual_start = Status.ACTIVE, at
    outage.record("Started.", actor=actor, now=now)


@transaction.atomic
def complete(outage: Outage, *, actor: User, now: datetime, at: datetime | None = None) -> None:
    begin_as_requester(outage, actor, now)
    _require(outage, [Status.ACTIVE], "completed")
    at = _past(at, now)
    if at <= outage.starts_at:
        raise InvalidInput({"at": ["The Outage must end after it started."]})
    outage.status, outage.actual_end = Status.COMPLETED, at
    early = at < outage.planned_end
    outage.record(
        "Returned to service early." if early else "Returned to service.", actor=actor, now=now
    )


def _past(at: datetime | None, now: datetime) -> datetime:
    if at and at > now + CLOCK_DRIFT:
        raise InvalidInput({"at": ["This is in the future. Record it once it has happened."]})
    return at or now


def _require(outage: Outage, statuses: Collection[Status], done: str) -> None:
    if outage.status not in statuses:
        state = outage.get_status_display().lower()
        raise Conflict(f"This Outage cannot be {done}: its status is {state}.")


def _begin_answer(outage: Outage, actor: User) -> None:
    COORDINATE.require(actor)
    outage.lock()
    if outage.answer_due_at is None:
        state = outage.get_status_display().lower()
        raise Conflict(
            f"Nothing waits for an answer: this Outage is {state} under {outage.decision_section}."
        )


def _conclude(outage: Outage, what: str, decision: Decision, actor: User, now: datetime) -> None:
    outage.requested_change = None
    outage.take(decision)
    outage.record(f"{what} under {decision.section}: {decision.reason}", actor=actor, now=now)
