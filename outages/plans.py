"""The rolling 12-month Outage plan (3.1.3.2(1)): many entries, all stored or none."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q

from accounts.models import User
from core import market_time
from core.errors import Problems
from core.history import create_all
from outages import requests
from outages.intake import Intake, Values, check_change, may_act_on
from outages.models import Outage, OutagePlan, OutageQuerySet
from outages.permissions import REQUEST
from outages.rules.terms import DROPPED, MAINTENANCE, SCHEDULED, UNFORESEEN, WAITING, Status, Type
from registry.models import Registration

MOST_ENTRIES = 5000
Key = tuple[Any, Any, Any]


@dataclass(frozen=True)
class Entry:
    outage: Outage
    result: str


@dataclass(frozen=True)
class Receipt:
    plan: OutagePlan
    entries: list[Entry]
    left_out: list[Outage]


def current_entries(actor: User, now: datetime) -> OutageQuerySet:
    """The Planned and Maintenance Outages that are still to come, and that the actor can act
    for.
    """
    own = actor.organisation_id
    run = Registration.objects.live().filter(Q(resource_entity=own) | Q(qse=own))
    rows = Outage.objects.visible_to(actor).filter(
        Q(resource__in=run.values("resource")) | Q(element__owner=own)
    )
    rows = rows.filter(
        type__in=[Type.PLANNED, *MAINTENANCE], status__in=[*WAITING, *SCHEDULED], starts_at__gt=now
    )
    return rows.select_related("resource", "element", "nature_of_work", "requester").order_by(
        "starts_at", "id"
    )


def check(entries: Sequence[Values], *, actor: User, now: datetime) -> Problems:
    """What the rules say of the readable fields, for a plan that has unreadable ones."""
    intake = Intake(entries, actor=actor, now=now)
    known, problems = _known(intake, entries), Problems()
    for n, entry in enumerate(entries):
        if _key(entry) not in known:
            problems.include(intake.check(entry), prefix=f"outages.{n}.")
    return problems


@transaction.atomic
def submit(
    entries: Sequence[Values], *, actor: User, now: datetime, cancel_left_out: bool = False
) -> Receipt:
    """An entry is matched to a stored Outage by its equipment and reference."""
    intake = Intake(entries, actor=actor, now=now)
    intake.lock()
    known, problems, seen, results = _known(intake, entries, lock=True), Problems(), set(), []
    for n, values in enumerate(map(intake.complete, entries)):
        old, result = _match(known.get(_key(values)), values)
        found = _check(intake, values, old) if result != "unchanged" else Problems()
        if old and not may_act_on(old, actor, now, intake.timeline):
            found = Problems(reference=["This reference belongs to an Outage that is not yours."])
        if values["reference"] and _key(values) in seen:
            found.add("reference", "An earlier entry for this equipment has the same reference.")
        seen.add(_key(values))
        problems.include(found, prefix=f"outages.{n}.")
        results.append((old, values, result))
    problems.raise_if_any()
    stored = [Entry(_apply(intake, old, values, result), result) for old, values, result in results]
    create_all([entry.outage for entry in stored if entry.result == "added"])
    requests.follow_up([e.outage for e in stored if e.result != "unchanged"], actor=actor, now=now)

    versions = (intake.registration(values) for _, values, _ in results)
    plan = _record({each.resource_entity_id for each in versions if each}, actor, now)
    plan.outages.add(*(entry.outage for entry in stored))
    left_out = _left_out(plan, actor, now)
    for outage in left_out if cancel_left_out else ():
        requests.cancel(outage, actor=actor, now=now, reason="It was left out of the plan.")
    return Receipt(plan, stored, left_out)


@transaction.atomic
def confirm_no_changes(*, actor: User, now: datetime) -> OutagePlan:
    """For the actor's own plan, and for each Resource Entity that it represents."""
    REQUEST.require(actor)
    represented = Registration.objects.in_force(market_time.operating_day(now)).filter(
        qse=actor.organisation_id
    )
    return _record(
        set(represented.values_list("resource_entity", flat=True)), actor, now, is_unchanged=True
    )


def _record(
    entities: set[int | None], actor: User, now: datetime, is_unchanged: bool = False
) -> OutagePlan:
    plan = OutagePlan.objects.create(
        submitted_by=actor, submitted_at=now, is_unchanged=is_unchanged
    )
    plan.entities.add(*filter(None, entities | {actor.organisation_id}))
    return plan


def _left_out(plan: OutagePlan, actor: User, now: datetime) -> list[Outage]:
    """Of the next 12 months, for the Resource Entities whose plan this is."""
    covered = Registration.objects.live().filter(resource_entity__in=plan.entities.all())
    horizon = market_time.add_months(market_time.operating_day(now), 12)
    rows = current_entries(actor, now).filter(
        Q(resource__in=covered.values("resource")) | Q(resource=None)
    )
    return list(rows.filter(first_day__lte=horizon).exclude(plans=plan))


def _key(values: Values) -> Key:
    return values.get("resource"), values.get("element"), values.get("reference")


def _known(intake: Intake, entries: Sequence[Values], *, lock: bool = False) -> dict[Key, Outage]:
    references = {entry.get("reference") for entry in entries} - {"", None}
    numbers = [
        int(n)
        for each in references
        if (n := str(each).removeprefix("#")) != each and n.isdecimal() and len(n) < 15
    ]
    rows = Outage.objects.filter(Q(resource__in=intake.resources) | Q(element__in=intake.elements))
    rows = rows.filter(Q(reference__in=references) | Q(reference="", pk__in=numbers))
    rows = rows.select_related("resource", "element", "nature_of_work", "requester").order_by("id")
    if lock:
        rows = rows.select_for_update(of=["self"], no_key=True)
    # A live Outage wins over any that was dropped under the same reference.
    ranked = sorted(rows, key=lambda outage: outage.status not in DROPPED)
    return {(outage.resource, outage.element, outage.plan_reference): outage for outage in ranked}


def _match(old: Outage | None, values: Values) -> tuple[Outage | None, str]:
    if old is None or old.status == Status.CANCELLED:
        return None, "added"
    # A plan does not repeat what has since happened.
    as_stored = values | {"reference": old.reference, "follows": old.follows}
    if old.type not in UNFORESEEN and not values["actual_start"]:
        as_stored["actual_start"] = old.actual_start
    if old.status != Status.DRAFT and as_stored == old.details() | old.requested_details():
        return old, "unchanged"
    if old.status in DROPPED:
        return None, "added"
    values |= as_stored
    return old, "changed"


def _check(intake: Intake, values: Values, old: Outage | None) -> Problems:
    if old and not old.is_open:
        return Problems(reference=["The Outage with this reference is completed. Use a new one."])
    return (check_change(old, values) if old else Problems()) or intake.check(values, old)


def _apply(intake: Intake, old: Outage | None, values: Values, result: str) -> Outage:
    if old is None:
        return intake.receive(values)
    if result == "changed":
        is_draft = old.status == Status.DRAFT
        (intake.receive(values, old) if is_draft else intake.change(old, values)).save()
    return old
