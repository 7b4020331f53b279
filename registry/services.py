"""A registration's way from request to approval (16.5)."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core import market_time
from core.errors import Conflict, Forbidden, Problems, require_reason
from core.tables import cells
from registry import versions
from registry.models import Registration, Resource
from registry.models import RegistrationStatus as Status
from registry.models.resources import OPEN
from registry.permissions import REGISTER, REVIEW
from registry.rules import checks, classes

CODES = ("code", "station", "settlement_point")


def check(values: dict[str, Any], *, actor: User, request: Registration | None = None) -> Problems:
    """Everything that is wrong with a request. Fields that are not given are not judged."""
    problems = checks.check_request(values)
    for field in CODES:
        if values.get(field) and not cells.CODE.fullmatch(values[field].upper()):
            problems.add(field, cells.CODE_HELP)
    if code := values.get("code", "").upper():
        same_code = Registration.objects.filter(code=code).exclude(
            pk=getattr(request, "pk", None) or 0
        )
        own = same_code.filter(resource_entity=actor.organisation_id)
        if same_code.live().exists() and not own.live().filter(effective_to=None).exists():
            problems.add("code", f"{code} is already registered. Choose another code.")
        elif own.filter(status__in=OPEN).exists():
            problems.add("code", f"You already have an open request for {code}. Edit that one.")
    return problems


def current_version(code: str, *, actor: User, now: datetime) -> Registration | None:
    """The actor's own version that a change starts from: today's, or else the first to come."""
    own = Registration.objects.filter(code=code.upper(), resource_entity=actor.organisation_id)
    today = market_time.operating_day(now)
    return own.live().exclude(effective_to__lte=today).order_by("effective_from").first()


def with_defaults(values: dict[str, Any], *, actor: User, now: datetime) -> dict[str, Any]:
    """A request for a registered Resource need give only what changes."""
    base = current_version(values.get("code", ""), actor=actor, now=now) or Registration()
    return classes.with_changes(
        base.details() | {"effective_from": market_time.operating_day(now)}, values
    )


@transaction.atomic
def request(
    values: dict[str, Any], *, actor: User, now: datetime, submit: bool = True
) -> Registration:
    """Ask to register a Resource or to change one. Nothing takes effect until it is approved."""
    REGISTER.require(actor)
    versions.lock_registry()
    values = with_defaults(values, actor=actor, now=now)
    return _save(Registration(), values, submit=submit, actor=actor, now=now)


@transaction.atomic
def revise(
    registration: Registration,
    values: dict[str, Any],
    *,
    actor: User,
    now: datetime,
    submit: bool = True,
) -> Registration:
    _begin_as_owner(registration, actor)
    values = classes.with_changes(
        registration.details() | {"effective_from": registration.effective_from}, values
    )
    return _save(registration, values, submit=submit, actor=actor, now=now)


def submit(registration: Registration, *, actor: User, now: datetime, reason: str = "") -> None:
    if registration.status == Status.SUBMITTED:
        raise Conflict("This request is already in review.")
    revise(registration, {}, actor=actor, now=now)


@transaction.atomic
def cancel(registration: Registration, *, actor: User, now: datetime, reason: str = "") -> None:
    _begin_as_owner(registration, actor)
    registration.status = Status.CANCELLED
    registration.record(f"Cancelled. {reason}".strip(), actor=actor, now=now)


@transaction.atomic
def approve(registration: Registration, *, actor: User, now: datetime, reason: str = "") -> None:
    _begin_review(registration, actor)
    base, start = registration.based_on, registration.effective_from
    latest = Registration.objects.live().filter(code=registration.code, effective_to=None).first()
    if latest and latest.resource_entity_id != registration.resource_entity_id:
        raise Conflict(f"{registration.code} has since been registered by another Resource Entity.")
    changes = registration.details()
    if base:
        # Only what the request changed is applied, so whatever changed meanwhile is kept.
        changes = {name: new for name, new in changes.items() if new != getattr(base, name)}
        if replaced := versions.Timeline([registration.code]).on(registration.code, start):
            registration.assign(replaced.details() | changes)
    registration.review_reason = reason
    note = f"Approved under 16.5(1), in force from {start}. {reason}".strip()
    versions.put_in_force(registration, note, actor=actor, now=now)
    assert registration.resource
    note = f"Carries forward the change approved from {start}."
    versions.amend(registration.resource, changes, note, start=start, actor=actor, now=now)


@transaction.atomic
def send_back(registration: Registration, *, actor: User, now: datetime, reason: str) -> None:
    _begin_review(registration, actor)
    require_reason(reason, "Say what the Resource Entity must mend.")
    registration.status, registration.review_reason = Status.RETURNED, reason
    registration.record(f"Sent back under 16.5(1): {reason}", actor=actor, now=now)


def _begin_as_owner(registration: Registration, actor: User) -> None:
    REGISTER.require(actor)
    if registration.resource_entity_id != actor.organisation_id:
        raise Forbidden("Only the Resource Entity that made a request may change it.")
    versions.lock_registry()
    registration.lock()
    if not registration.is_open:
        raise Conflict(f"This request is {registration.status}. Make a new request to change it.")


def _begin_review(registration: Registration, actor: User) -> None:
    REVIEW.require(actor)
    versions.lock_registry()
    registration.lock()
    if registration.status != Status.SUBMITTED:
        state = registration.get_status_display().lower()
        raise Conflict(f"Only a request in review can be decided. This one is {state}.")


def _save(
    registration: Registration, values: dict[str, Any], *, submit: bool, actor: User, now: datetime
) -> Registration:
    problems = check(values, actor=actor, request=registration)
    if not submit:  # A draft may be incomplete.
        problems = Problems({field: problems[field] for field in CODES if field in problems})
    problems.raise_if_any()
    was_submitted = registration.submitted_at is not None
    is_new_code = registration.code != values["code"].upper()
    registration.assign(values | {field: values[field].upper() for field in CODES})
    registration.resource_entity = actor.organisation
    if is_new_code:
        registration.based_on = current_version(registration.code, actor=actor, now=now)
        registration.resource = Resource.objects.filter(code=registration.code).first()
    if not submit:
        registration.status = Status.RETURNED if was_submitted else Status.DRAFT
        return registration.record("Saved without submitting.", actor=actor, now=now)
    registration.status = Status.SUBMITTED
    registration.submitted_at, registration.submitted_by = now, actor
    note = "Submitted again." if was_submitted else "Submitted for review."
    return registration.record(note, actor=actor, now=now)
