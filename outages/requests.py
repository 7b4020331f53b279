"""What a Resource Entity, its QSE or a TSP does with an Outage."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core import market_time, text
from core.errors import Conflict, InvalidInput, Problems
from outages import alerts, links
from outages.intake import BLANK, WINDOW, Intake, Values, check_change, may_act_on
from outages.models import Outage
from outages.rules import states
from outages.rules.checks import CLOCK_DRIFT, URGENT_NOTICE
from outages.rules.decisions import Decision
from outages.rules.findings import LEAVE_SERVICE_WITHIN
from outages.rules.terms import DROPPED, MAINTENANCE, NOT_BEGUN, SCHEDULED, WAITING, Status, Type

TIMES = ("planned_start", "planned_end", "earliest_start", "latest_end")
# A waiting change of these alone still makes sense once the Outage has begun.
LATER_END = {"planned_end", "latest_end"}


def check(values: Values, *, actor: User, now: datetime) -> Problems:
    return Intake([values], actor=actor, now=now).check(values)


@transaction.atomic
def submit(given: Values, *, actor: User, now: datetime, draft: bool = False) -> Outage:
    """With `repeat_every_days` and `occurrences` it stores a group, and returns the first."""
    given = dict(given)
    every, count = given.pop("repeat_every_days", None), given.pop("occurrences", None) or 1
    if given.pop("available_from", None):
        raise InvalidInput({"available_from": ["Give this only once the Outage has begun."]})
    intake = Intake([given], actor=actor, now=now)
    intake.lock()
    outages = []
    for number, values in enumerate(_occurrences(intake.complete(given), every, count), 1):
        problems = intake.check(values)
        problems.include(_check_reference(values))
        if problems and number > 1:
            raise InvalidInput({"occurrences": [f"Occurrence {number}: {InvalidInput(problems)}"]})
        problems.raise_if_any()
        outage = intake.draft(values) if draft else intake.receive(values)
        outage.save()
        outages.append(outage)
    follow_up(outages, actor=actor, now=now)
    return outages[0]


def _occurrences(values: Values, every: int | None, count: int) -> list[Values]:
    if (count > 1) != bool(every):
        raise InvalidInput(
            {"occurrences": ["To repeat it, give the days between and two or more occurrences."]}
        )
    if not every:
        return [values]
    if values["type"] not in (Type.PLANNED, *MAINTENANCE):
        raise InvalidInput({"occurrences": ["Only Planned and Maintenance Outages recur."]})
    first = values["planned_start"] and market_time.operating_day(values["planned_start"])
    group = values["group"] or f"{values['resource'] or values['element']} from {first}"
    return [
        values
        | {name: market_time.days_later(values[name], every * n) for name in TIMES if values[name]}
        | {
            "group": group,
            "reference": values["reference"] and f"{values['reference'][:95]}-{n + 1}",
        }
        for n in range(count)
    ]


def follow_up(outages: list[Outage], *, actor: User, now: datetime) -> None:
    """What the arrival of these requests or changes sets off."""
    for outage in outages:
        links.take_over(outage, actor=actor, now=now)
        links.move_extension(outage, actor=actor, now=now)
        alerts.flag_second_looks(outage, now=now)
    alerts.announce_waiting(outages, now=now)


@transaction.atomic
def submit_draft(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    intake = Intake.to_act_on(outage, actor=actor, now=now)
    if outage.status != Status.DRAFT:
        raise Conflict("This Outage has already been submitted.")
    values = intake.complete(outage.details())
    intake.check(values, outage).raise_if_any()
    intake.receive(values, outage).save()
    follow_up([outage], actor=actor, now=now)


@transaction.atomic
def change(outage: Outage, changes: Values, *, actor: User, now: datetime) -> Outage:
    """Once it has begun, new MW hold from `available_from` among the changes, or from now."""
    intake = Intake.to_act_on(outage, actor=actor, now=now)
    if not outage.is_open:
        raise Conflict(f"This Outage is {states.describe(outage.status)}, so it cannot be changed.")
    asked = outage.as_asked()
    values = with_changes(asked, changes)
    mw_from = changes.get("available_from")
    if mw_from and outage.status != Status.ACTIVE:
        raise InvalidInput({"available_from": ["Give this only once the Outage has begun."]})
    check_change(outage, values).raise_if_any()
    problems = intake.check(values, outage)
    problems.include(_check_reference(values, outage))
    problems.raise_if_any()
    if values != asked or mw_from:
        intake.change(outage, values, mw_from).save()
        follow_up([outage], actor=actor, now=now)
    return outage


def with_changes(details: Values, changes: Values) -> Values:
    """When only the planned times move, the window stretches to hold them.

    An edge that gave no room moves with its planned time, unless the Outage has begun.
    """
    values = details | {name: value for name, value in changes.items() if name in BLANK}
    for edge, planned in (("earliest_start", "planned_start"), ("latest_end", "planned_end")):
        if edge in changes or not values[planned]:
            continue
        if details["actual_start"] and details["planned_start"]:
            # What was accepted stays, so that a return that is moved up can be moved back.
            if values[planned] != details[planned]:
                values[edge] = details[edge] or details[planned]
        elif values[edge] == details[planned]:
            values[edge] = values[planned]
        elif values[edge]:
            values[edge] = WINDOW[edge](values[edge], values[planned])
    return values


def reschedule(outage: Outage, *, actor: User, now: datetime, planned_start: datetime) -> None:
    """Request a new start. The Outage keeps its length and its window."""
    asked = outage.as_asked()
    if outage.status not in NOT_BEGUN or not asked["planned_start"]:
        status = states.describe(outage.status)
        raise Conflict(f"This Outage is {status}, so it cannot be rescheduled. Copy it instead.")
    shift = market_time.wall_clock_span(asked["planned_start"], planned_start)
    moved = {name: market_time.later(asked[name], shift) for name in TIMES if asked[name]}
    change(outage, moved | {"planned_start": planned_start}, actor=actor, now=now)


@transaction.atomic
def cancel(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    Intake.to_act_on(outage, actor=actor, now=now)
    decision = Decision(
        Status.CANCELLED, "3.1.3.2(1)", reason or "The requester no longer needs it."
    )
    outage.conclude("Canceled", decision, actor=actor, now=now)
    links.drop_extension(outage, actor=actor, now=now)


@transaction.atomic
def cancel_group(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    """This Outage, and the others of its group that have not begun."""
    cancel(outage, actor=actor, now=now, reason=reason)
    for other in outage.siblings(actor).filter(starts_at__gt=now):
        if other.may_become(Status.CANCELLED) and may_act_on(other, actor, now):
            cancel(other, actor=actor, now=now, reason=reason)


@transaction.atomic
def start(outage: Outage, *, actor: User, now: datetime, at: datetime | None = None) -> None:
    intake = Intake.to_act_on(outage, actor=actor, now=now)
    at = require_past(at, now)
    notes = ["Started."]
    is_urgent = _is_urgent_start(outage, at, intake)
    if is_urgent:
        _clear_for_urgent_start(outage)
        notes = [f"Started under {outage.decision_section}: {outage.decision_reason}"]
    else:
        outage.require(Status.ACTIVE)
        if wrong := _too_early(outage, at, intake.notice_days):
            raise InvalidInput({"at": [wrong]})
    if at >= outage.window[1]:
        raise InvalidInput({"at": ["This is after its latest end. Reschedule it first."]})
    if problems := intake.check_equipment(outage.details(), market_time.operating_day(at)):
        raise InvalidInput({"at": [InvalidInput(problems).plainly]})
    links.require_something_to_extend(outage, now=now)
    if at >= outage.planned_end:
        outage.planned_end = min(at + (outage.planned_end - outage.starts_at), outage.window[1])
        notes.append(f"It is now due back at {text.when(outage.planned_end)}.")
    if outage.requested_change and outage.requested_change.keys() - LATER_END:
        outage.drop_change()
        outage.decision_reason = "It started on its accepted schedule, so the change lapsed."
        notes.append("The change that was waiting has lapsed.")
    outage.actual_start = at
    outage.status = Status.ACTIVE
    outage.record(" ".join(notes), actor=actor, now=now)
    links.take_over(outage, actor=actor, now=now)
    links.move_extension(outage, actor=actor, now=now)
    if is_urgent:
        alerts.tell_coordinators(outage, "Left service for urgent maintenance", now=now)


def _too_early(outage: Outage, at: datetime, notice_days: int) -> str:
    """Why the Outage's decision does not cover a start at this time, if it does not."""
    earliest = outage.window[0]
    cleared_from = outage.first_cleared_at(notice_days)
    if earliest >= cleared_from and at < earliest - CLOCK_DRIFT:
        return f"This is before its earliest start, {text.when(earliest)}. Reschedule it first."
    if at >= cleared_from:
        return ""
    if outage.status == Status.ACCEPTED and outage.type == Type.PLANNED:
        return (
            f"It was accepted for giving more than {notice_days} days' notice (3.1.6(1)), so a "
            f"start before {text.when(cleared_from)} needs a coordinator's approval. "
            "Reschedule it to ask for one."
        )
    return (
        f"It was not cleared to start until {text.when(cleared_from)}. "
        "If the equipment left service sooner, enter those hours as a Forced Outage."
    )


def may_start_at_once(outage: Outage, at: datetime) -> bool:
    """Urgent Level I maintenance need not wait for an answer (3.1.4.5(5))."""
    asked = outage.requested
    if outage.status not in (*WAITING, *SCHEDULED) or asked.type != Type.MAINTENANCE_1:
        return False
    within, _ = LEAVE_SERVICE_WITHIN[Type.MAINTENANCE_1]
    notice_given_at = outage.received_at or outage.changed_at
    return asked.starts_at - within <= at and notice_given_at - URGENT_NOTICE <= at


def _is_urgent_start(outage: Outage, at: datetime, intake: Intake) -> bool:
    is_cleared = outage.status in SCHEDULED and not _too_early(outage, at, intake.notice_days)
    return not is_cleared and may_start_at_once(outage, at)


def _clear_for_urgent_start(outage: Outage) -> None:
    outage.assign(outage.requested_details()).drop_change()
    reason = "In an urgent situation, equipment may leave service at once, with notice to ERCOT."
    outage.explain(Decision(Status.ACTIVE, "3.1.4.5(5)", reason))


@transaction.atomic
def complete(outage: Outage, *, actor: User, now: datetime, at: datetime | None = None) -> None:
    Intake.to_act_on(outage, actor=actor, now=now)
    outage.require(Status.COMPLETED)
    at = require_past(at, now)
    if at <= outage.starts_at:
        raise InvalidInput({"at": ["The Outage must end after it started."]})
    outage.end(at)
    note = "Returned to service early." if at < outage.planned_end else "Returned to service."
    links.drop_extension(outage.record(note, actor=actor, now=now), actor=actor, now=now)


def require_past(at: datetime | None, now: datetime, field: str = "at") -> datetime:
    if at and at > now + CLOCK_DRIFT:
        raise InvalidInput({field: ["This is in the future. Record it once it has happened."]})
    return at or now


def _check_reference(values: dict[str, Any], own: Outage | None = None) -> Problems:
    others = Outage.objects.exclude(status__in=DROPPED).exclude(pk=own.pk if own else 0)
    same = others.filter(**{name: values[name] for name in ("resource", "element", "reference")})
    if values["reference"] and same.exists():
        return Problems(reference=["Another Outage of this equipment has this reference."])
    return Problems()
