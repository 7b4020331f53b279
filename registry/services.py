"""A registration's way from request to approval (16.5)."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from accounts.notices import notify
from core import market_time
from core.errors import Conflict, Forbidden, Problems, require_reason
from core.tables import cells
from registry import conflicts, versions
from registry.entities import designations
from registry.models import Registration, Resource
from registry.models import RegistrationStatus as Status
from registry.networks import services as networks
from registry.permissions import REGISTER, REVIEW
from registry.rules import checks

CODES = ("code", "station", "settlement_point")


def check(
    values: dict[str, Any],
    *,
    actor: User,
    request: Registration | None = None,
    in_full: bool = True,
) -> Problems:
    """Everything that is wrong with a request. Fields that are not given are not judged."""
    problems = checks.check_request(values)
    if in_full:
        problems.include(checks.check_omissions(values))
    for field in CODES:
        if values.get(field) and not cells.CODE.fullmatch(values[field].upper()):
            problems.add(field, cells.CODE_HELP)
    own_id = request.pk if request else None
    problems.include(conflicts.check(values, entity_id=actor.organisation_id, request_id=own_id))
    return problems


def outstanding(registration: Registration) -> list[str]:
    """What a draft, or a request that came from a file, must still give."""
    problems = checks.check_omissions(registration.details())
    return [message for messages in problems.values() for message in messages]


def current_version(code: str, *, actor: User, now: datetime) -> Registration | None:
    """The actor's own version that a change starts from: today's, or else the first to come."""
    own = Registration.objects.filter(code=code.upper(), resource_entity=actor.organisation_id)
    today = market_time.operating_day(now)
    return own.live().exclude(effective_to__lte=today).order_by("effective_from").first()


def with_defaults(values: dict[str, Any], *, actor: User, now: datetime) -> dict[str, Any]:
    """A request for a registered Resource need give only what changes."""
    start = values.get("effective_from") or market_time.operating_day(now)
    base = current_version(values.get("code", ""), actor=actor, now=now) or Registration()
    defaults = {"effective_from": start}
    if (designation := conflicts.designation_on(actor.organisation_id, start)) and not values.get(
        "qse"
    ):
        defaults["tsp" if designation.is_tsp else "qse"] = designation.agent
    return base.changed(values | defaults)


@transaction.atomic
def request(
    values: dict[str, Any], *, actor: User, now: datetime, submit: bool = True, in_full: bool = True
) -> Registration:
    """Ask to register a Resource or to change one. Nothing takes effect until it is approved."""
    REGISTER.require(actor)
    versions.lock_registry()
    values = with_defaults(values, actor=actor, now=now)
    return _save(Registration(), values, submit, in_full, actor, now)


@transaction.atomic
def revise(
    registration: Registration,
    values: dict[str, Any],
    *,
    actor: User,
    now: datetime,
    submit: bool = True,
    in_full: bool = True,
) -> Registration:
    _begin_as_owner(registration, actor)
    values = registration.changed({"effective_from": registration.effective_from} | values)
    return _save(registration, values, submit, in_full, actor, now)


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
    base, start, entity = (
        registration.based_on,
        registration.effective_from,
        registration.resource_entity,
    )
    changes = registration.details()
    if base:
        # Only what the request changed is applied, so whatever changed meanwhile is kept.
        changes = {name: new for name, new in changes.items() if new != getattr(base, name)}
        if replaced := versions.Timeline([registration.code]).on(registration.code, start):
            registration.assign(replaced.details() | changes)
    if (designation := conflicts.designation_on(entity.pk, start)) and not designation.is_tsp:
        registration.qse = designation.agent
        changes.pop("qse", None)
    values = registration.details() | {"effective_from": start}
    clashes = conflicts.check(values, entity_id=entity.pk, request_id=registration.pk)
    if obstacles := outstanding(registration) + [each[0] for each in clashes.values()]:
        raise Conflict(f"It cannot be approved as it stands. Send it back: {' '.join(obstacles)}")
    registration.review_reason = reason
    note = f"Approved under 16.5(1), in force from {start}. {reason}".strip()
    with versions.one_change(actor=actor, now=now):
        versions.put_in_force(registration, note, actor=actor, now=now)
        _carry_forward(registration, changes, actor, now)
    _tell_owner(registration, "is approved", now)


def _carry_forward(
    approved: Registration, changes: dict[str, Any], actor: User, now: datetime
) -> None:
    """To the Resource's later versions, and to the others of its Self-Limiting Facility."""
    assert approved.resource
    start, entity = approved.effective_from, approved.resource_entity
    note = f"Carries forward the change to {approved} approved from {start}."
    versions.amend(approved.resource, changes, note, start=start, actor=actor, now=now)
    designations.apply(approved.resource, entity, since=start, actor=actor, now=now)
    if facility := approved.self_limiting_facility:
        limits = {
            name: getattr(approved, name) for name in ("injection_limit_mw", "withdrawal_limit_mw")
        }
        members = Registration.objects.filter(
            resource_entity=entity, self_limiting_facility=facility
        )
        for resource in Resource.objects.filter(pk__in=members.in_force(start).values("resource")):
            versions.amend(resource, limits, note, start=start, actor=actor, now=now)


def _tell_owner(registration: Registration, what: str, now: datetime) -> None:
    subject, link = f"The registration of {registration} {what}", registration.get_absolute_url()
    notify([registration.resource_entity], subject, registration.change_note, link=link, now=now)


@transaction.atomic
def send_back(registration: Registration, *, actor: User, now: datetime, reason: str) -> None:
    _begin_review(registration, actor)
    require_reason(reason, "Say what the Resource Entity must mend.")
    registration.status, registration.review_reason = Status.RETURNED, reason
    registration.record(f"Sent back under 16.5(1): {reason}", actor=actor, now=now)
    _tell_owner(registration, "was sent back", now)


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
    registration: Registration,
    values: dict[str, Any],
    submit: bool,
    in_full: bool,
    actor: User,
    now: datetime,
) -> Registration:
    problems = check(values, actor=actor, request=registration, in_full=in_full)
    if not submit:  # A draft may be incomplete.
        problems = Problems({field: problems[field] for field in CODES if field in problems})
    problems.raise_if_any()
    was_submitted = registration.submitted_at is not None
    is_new_code = registration.code != values["code"].upper()
    registration.assign(values | {field: values[field].upper() for field in CODES})
    registration.resource_entity = actor.organisation
    if registration.private_use_network:
        network = networks.ensure(
            actor.organisation, registration.private_use_network, actor=actor, now=now
        )
        registration.private_use_network = network.name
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
