"""A registration's way from request to approval (16.5)."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core import market_time
from core.errors import Conflict, Forbidden, Problems, require_reason
from core.tables import cells
from registry.models import Registration, Resource
from registry.models import RegistrationStatus as Status
from registry.permissions import COMMENT, REGISTER, REVIEW
from registry.rules import changes as change_rules
from registry.rules import checks
from registry.rules.terms import Service
from registry.selectors import conflicts, representation
from registry.services import approval, networks, notices, versions

CODES = ("code", "station", "settlement_point")
WITH_ERCOT = (Status.SUBMITTED, Status.RETURNED)


def check(
    values: dict[str, Any],
    *,
    actor: User,
    request: Registration | None = None,
    in_full: bool = True,
    must_be_new: bool = False,
    now: datetime | None = None,
) -> Problems:
    """Everything that is wrong with a request. Fields that are not given are not judged."""
    now = now or market_time.now()
    today = market_time.operating_day(now)
    code = values.get("code", "").upper()
    start = values.get("effective_from") or today
    registered = _starting_version(code, start, actor, now)
    base = registered
    if registered and request:
        # Details that were entered for another Resource must not overwrite this one's.
        must_be_new = not (request.based_on and request.code == code)
        base = request.based_on
    old = base.details() if base and not must_be_new else {}

    problems = Problems()
    if must_be_new and registered:
        problems.add(
            "code",
            f"You have already registered {code}. To change it, open it and choose Request a "
            "change. For a new Resource, choose another code.",
        )
    # A migrated Resource may lack details, and need not supply them just to retire.
    if not change_rules.is_retirement(old, values):
        problems.include(checks.check_request(values))
        if in_full:
            problems.include(checks.check_omissions(values))
    for field in CODES:
        if values.get(field) and not cells.CODE.fullmatch(values[field].upper()):
            problems.add(field, cells.CODE_HELP)
    problems.include(change_rules.check_backdating(old, values, start=start, asked_on=today))
    problems.include(
        representation.check_tsp_backdating(values, entity_id=actor.organisation_id, asked_on=today)
    )
    own_id = request.pk if request else None
    problems.include(
        conflicts.check(values, entity_id=actor.organisation_id, request_id=own_id, today=today)
    )
    return problems


def outstanding(registration: Registration) -> list[str]:
    """What a draft, or a request that came from a file, must still give."""
    if _is_retirement(registration):
        return []
    return _messages(checks.check_omissions(registration.details()))


def current_version(code: str, *, actor: User, now: datetime) -> Registration | None:
    """The actor's own version that a change starts from: today's, or else the first to come."""
    own = Registration.objects.filter(code=code.upper(), resource_entity=actor.organisation_id)
    today = market_time.operating_day(now)
    return own.live().exclude(effective_to__lte=today).order_by("effective_from").first()


def _starting_version(code: str, start: date, actor: User, now: datetime) -> Registration | None:
    """The current version, or a retirement to come if the request starts in it and may undo it."""
    own = Registration.objects.filter(code=code.upper(), resource_entity=actor.organisation_id)
    coming = own.filter(service=Service.RETIRED, effective_from__gt=market_time.operating_day(now))
    return coming.in_force(start).first() or current_version(code, actor=actor, now=now)


def with_defaults(values: dict[str, Any], *, actor: User, now: datetime) -> dict[str, Any]:
    """A request for a registered Resource need give only what changes."""
    today = market_time.operating_day(now)
    values = values | {"effective_from": values.get("effective_from") or today}
    base = _starting_version(values.get("code", ""), values["effective_from"], actor, now)
    # A registered IGR that has only its TSP stays that way.
    known = {"kind": base.kind, "tsp": base.tsp} if base else {}
    agent = representation.defaults(known | values, entity_id=actor.organisation_id, today=today)
    return (base or Registration()).changed(values | agent)


@transaction.atomic
def request(
    values: dict[str, Any],
    *,
    actor: User,
    now: datetime,
    submit: bool = True,
    in_full: bool = True,
    must_be_new: bool = False,
    reason: str = "",
    send_notices: bool = True,
) -> Registration:
    """Ask to register a Resource or to change one. Nothing takes effect until it is approved."""
    REGISTER.require(actor)
    versions.lock_registry()
    values = with_defaults(values, actor=actor, now=now)
    problems = check(values, actor=actor, in_full=in_full, must_be_new=must_be_new, now=now)
    made = _save(
        Registration(), values, problems, submit=submit, reason=reason, actor=actor, now=now
    )
    if submit and send_notices:
        notices.submitted([made], now=now)
    return made


@transaction.atomic
def revise(
    registration: Registration,
    values: dict[str, Any],
    *,
    actor: User,
    now: datetime,
    submit: bool = True,
    in_full: bool = True,
    send_notices: bool = True,
) -> Registration:
    _begin_as_owner(registration, actor)
    names_qse = bool(values.get("qse"))
    values = registration.changed({"effective_from": registration.effective_from} | values)
    # Unless the owner names one now, the QSE is whichever the Resource has on the effective date.
    asked = values if names_qse else values | {"qse": None}
    today = market_time.operating_day(now)
    values |= representation.defaults(asked, entity_id=actor.organisation_id, today=today)
    problems = check(values, actor=actor, request=registration, in_full=in_full, now=now)
    _save(registration, values, problems, submit=submit, actor=actor, now=now)
    if submit and send_notices:
        notices.submitted([registration], now=now)
    return registration


def submit(registration: Registration, *, actor: User, now: datetime, reason: str = "") -> None:
    if registration.status == Status.SUBMITTED:
        raise Conflict("This request is already in review.")
    revise(registration, {"qse": registration.qse}, actor=actor, now=now)


@transaction.atomic
def cancel(registration: Registration, *, actor: User, now: datetime, reason: str = "") -> None:
    _begin_as_owner(registration, actor)
    registration.status = Status.CANCELLED
    registration.record(f"Canceled. {reason}".strip(), actor=actor, now=now)


@transaction.atomic
def approve(registration: Registration, *, actor: User, now: datetime, reason: str = "") -> None:
    _begin_review(registration, actor)
    today = market_time.operating_day(now)
    problems = approval.check_as_asked(registration)
    is_retirement = _is_retirement(registration)
    changes = approval.rebase(registration, today=today)
    problems.include(approval.check_rebased(registration, is_retirement=is_retirement, today=today))
    if obstacles := _messages(problems):
        raise Conflict(f"It cannot be approved as it stands. Send it back: {' '.join(obstacles)}")
    if not reason.strip() and (tsp := representation.tsp_to_confirm(registration, today=today)):
        # The page asks for it. Clients have always been able to approve without a reason.
        reason = f"The registrar did not say how {tsp} acknowledged this IGR (16.5.1.1(3))."
    duty = notices.duty_of_agent(registration, today=today)
    registration.review_reason = reason
    effect = "retired" if registration.purpose == "retire" else "in force"
    note = f"Approved under 16.5(1), {effect} from {registration.effective_from}. {reason}".strip()
    with versions.one_change(actor=actor, now=now):
        versions.put_in_force(registration, note, actor=actor, now=now)
        approval.carry_forward(registration, changes, actor=actor, now=now)
    notices.approved(registration, duty=duty, now=now)


@transaction.atomic
def send_back(registration: Registration, *, actor: User, now: datetime, reason: str) -> None:
    _begin_review(registration, actor)
    require_reason(reason, "Say what the Resource Entity must fix.")
    registration.status = Status.RETURNED
    registration.review_reason = reason
    registration.record(f"Sent back under 16.5(1): {reason}", actor=actor, now=now)
    notices.to_owner(registration, f"The {notices.name_of(registration)} was sent back", now=now)


@transaction.atomic
def reject(registration: Registration, *, actor: User, now: datetime, reason: str) -> None:
    """Close the request for good. Whatever is already approved stays in force."""
    _begin_review(registration, actor, statuses=WITH_ERCOT)
    require_reason(reason, "Say why the request is rejected.")
    registration.status = Status.REJECTED
    registration.review_reason = reason
    registration.record(f"Rejected under 16.5(1): {reason}", actor=actor, now=now)
    notices.to_owner(registration, f"The {notices.name_of(registration)} was rejected", now=now)


@transaction.atomic
def comment(registration: Registration, *, actor: User, now: datetime, reason: str) -> None:
    """A registrar's question or the owner's answer. It decides nothing."""
    COMMENT.require(actor)
    if not registration.may_comment(actor):
        raise Forbidden("Only a registrar or the request's Resource Entity can comment on it.")
    registration.lock()
    if registration.status not in WITH_ERCOT:
        raise Conflict("Only a request that is in review or sent back takes comments.")
    require_reason(reason, "Enter your comment.")
    registration.record(f"Comment: {reason}", actor=actor, now=now)
    tell = notices.to_owner if actor.is_ercot else notices.to_registrars
    tell(registration, f"New comment on the {notices.name_of(registration)}", now=now)


def _messages(problems: Problems) -> list[str]:
    return [message for messages in problems.values() for message in messages]


def _is_retirement(registration: Registration) -> bool:
    base = registration.based_on
    return base is not None and change_rules.is_retirement(base.details(), registration.details())


def _begin_as_owner(registration: Registration, actor: User) -> None:
    REGISTER.require(actor)
    if registration.resource_entity_id != actor.organisation_id:
        raise Forbidden("Only the Resource Entity that made a request can change it.")
    versions.lock_registry()
    registration.lock()
    if not registration.is_open:
        state = registration.get_status_display().lower()
        raise Conflict(f"This request is {state}. Make a new request to change it.")


def _begin_review(
    registration: Registration, actor: User, *, statuses: Collection[Status] = (Status.SUBMITTED,)
) -> None:
    REVIEW.require(actor)
    versions.lock_registry()
    registration.lock()
    if registration.status not in statuses:
        state = registration.get_status_display().lower()
        raise Conflict(f"Only a request in review can be decided. This one is {state}.")


def _save(
    registration: Registration,
    values: dict[str, Any],
    problems: Problems,
    *,
    submit: bool,
    reason: str = "",
    actor: User,
    now: datetime,
) -> Registration:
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
        registration.based_on = _starting_version(
            registration.code, registration.effective_from, actor, now
        )
        registration.resource = Resource.objects.filter(code=registration.code).first()
    if submit:
        registration.status = Status.SUBMITTED
        registration.submitted_at = now
        registration.submitted_by = actor
        note = "Submitted again." if was_submitted else "Submitted for review."
    else:
        registration.status = Status.RETURNED if was_submitted else Status.DRAFT
        note = "Saved without submitting."
    return registration.record(f"{note} {reason}".strip(), actor=actor, now=now)
