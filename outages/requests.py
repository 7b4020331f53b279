"""What a Resource Entity, its QSE or a TSP does with an Outage."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core import market_time
from core.errors import Conflict, Forbidden, InvalidInput, Problems
from outages import alerts, links
from outages.intake import BLANK, WINDOW, Intake, Values, check_change, may_act_on
from outages.models import Outage
from outages.rules.checks import CLOCK_DRIFT
from outages.rules.decisions import Decision
from outages.rules.terms import DROPPED, MAINTENANCE, Status, Type

TIMES = ("planned_start", "planned_end", "earliest_start", "latest_end")


def check(values: Values, *, actor: User, now: datetime) -> Problems:
    return Intake([values], actor=actor, now=now).check(values)


@transaction.atomic
def submit(given: Values, *, actor: User, now: datetime, draft: bool = False) -> Outage:
    """With `repeat_every_days` and `occurrences` it stores a group, and returns the first."""
    given = dict(given)
    every, count = given.pop("repeat_every_days", None), given.pop("occurrences", None) or 1
    intake = Intake([given], actor=actor, now=now)
    intake.lock()
    outages = []
    for number, values in enumerate(_occurrences(intake.complete(given), every, count), 1):
        problems = intake.check(values)
        problems.include(_check_reference(values))
        if problems and number > 1:
            raise InvalidInput({"occurrences": [f"Occurrence {number}: {InvalidInput(problems)}"]})
        problems.raise_if_any()
        if draft:
            outage = Outage(**values, status=Status.DRAFT, requester=actor.organisation)
            outage.stamp("Saved as a draft.", actor=actor, now=now)
        else:
            outage = intake.receive(values)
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
        alerts.flag_second_looks(outage, now=now)
    alerts.announce_waiting(outages, now=now)


@transaction.atomic
def submit_draft(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    intake = _begin(outage, actor, now)
    if outage.status != Status.DRAFT:
        raise Conflict("This Outage has already been submitted.")
    intake.check(outage.details(), outage).raise_if_any()
    intake.receive(outage.details(), outage).save()
    follow_up([outage], actor=actor, now=now)


@transaction.atomic
def change(outage: Outage, changes: Values, *, actor: User, now: datetime) -> Outage:
    intake = _begin(outage, actor, now)
    if not outage.is_open:
        raise Conflict(f"This Outage is {outage.status}, and can no longer be changed.")
    asked = outage.details() | outage.requested_details()
    values = with_changes(asked, changes)
    check_change(outage, values).raise_if_any()
    problems = intake.check(values, outage)
    problems.include(_check_reference(values, outage))
    problems.raise_if_any()
    if values != asked:
        intake.change(outage, values).save()
        follow_up([outage], actor=actor, now=now)
    return outage


def with_changes(details: Values, changes: Values) -> Values:
    """When only the planned times move, the acceptable window stretches to hold them."""
    values = details | {name: value for name, value in changes.items() if name in BLANK}
    for (edge, outer), planned in zip(
        WINDOW.items(), ("planned_start", "planned_end"), strict=True
    ):
        if edge not in changes and values[edge] and values[planned]:
            values[edge] = outer(values[edge], values[planned])
    return values


@transaction.atomic
def cancel(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    _begin(outage, actor, now)
    decision = Decision(
        Status.CANCELLED, "3.1.3.2(1)", reason or "The requester no longer needs it."
    )
    outage.conclude("Cancelled", decision, actor=actor, now=now)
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
    _begin(outage, actor, now)
    if outage.status == Status.DRAFT or outage.requested_change:
        raise Conflict("This Outage, or a change to it, has not been decided.")
    outage.require(Status.ACTIVE)
    at = _past(at, now)
    if at < (outage.earliest_start or outage.starts_at) - CLOCK_DRIFT:
        raise InvalidInput({"at": ["This is before the earliest start. Request a change first."]})
    if at >= outage.planned_end:
        raise InvalidInput({"at": ["This is after the planned end. Request a change first."]})
    outage.actual_start = at
    outage.become(Status.ACTIVE)
    links.take_over(outage.record("Started.", actor=actor, now=now), actor=actor, now=now)


@transaction.atomic
def complete(outage: Outage, *, actor: User, now: datetime, at: datetime | None = None) -> None:
    _begin(outage, actor, now)
    outage.require(Status.COMPLETED)
    at = _past(at, now)
    if at <= outage.starts_at:
        raise InvalidInput({"at": ["The Outage must end after it started."]})
    outage.actual_end = at
    outage.become(Status.COMPLETED)
    note = "Returned to service early." if at < outage.planned_end else "Returned to service."
    links.drop_extension(outage.record(note, actor=actor, now=now), actor=actor, now=now)


def _past(at: datetime | None, now: datetime) -> datetime:
    if at and at > now + CLOCK_DRIFT:
        raise InvalidInput({"at": ["This is in the future. Record it once it has happened."]})
    return at or now


def _begin(outage: Outage, actor: User, now: datetime) -> Intake:
    intake = Intake(
        [{"resource": outage.resource, "element": outage.element}], actor=actor, now=now
    )
    if not may_act_on(outage, actor, now, intake.timeline):
        raise Forbidden(f"You do not own or represent {outage.equipment} for this Outage.")
    intake.lock()
    outage.lock()
    return intake


def _check_reference(values: dict[str, Any], own: Outage | None = None) -> Problems:
    others = Outage.objects.exclude(status__in=DROPPED).exclude(pk=own.pk if own else 0)
    same = others.filter(**{name: values[name] for name in ("resource", "element", "reference")})
    if values["reference"] and same.exists():
        return Problems(reference=["Another Outage of this equipment has this reference."])
    return Problems()
