"""The Outage plan (3.1.3.2(1)): many entries, all stored or none."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core.errors import Problems
from outages.intake import BLANK, Intake, check_change, may_act_on
from outages.models import Outage, OutagePlan
from outages.permissions import REQUEST
from outages.rules.terms import DROPPED, UNFORESEEN, Status

MOST_ENTRIES = 5000


@dataclass(frozen=True)
class Entry:
    outage: Outage
    result: str


@dataclass(frozen=True)
class Receipt:
    plan: OutagePlan
    entries: list[Entry]


def check(entries: Sequence[dict[str, Any]], *, actor: User, now: datetime) -> Problems:
    """What the rules say of the readable fields, for a plan that has unreadable ones."""
    intake = Intake((entry.get("resource") for entry in entries), actor=actor, now=now)
    known, problems = _known(intake, entries), Problems()
    for n, entry in enumerate(entries):
        if _key(entry) not in known:
            problems.include(intake.check(entry), prefix=f"outages.{n}.")
    return problems


@transaction.atomic
def submit(entries: Sequence[dict[str, Any]], *, actor: User, now: datetime) -> Receipt:
    """An entry is matched to a stored Outage by its Resource and reference."""
    REQUEST.require(actor)
    entries = [BLANK | entry for entry in entries]
    intake = Intake((entry["resource"] for entry in entries), actor=actor, now=now)
    intake.lock()
    known, problems, seen, results = _known(intake, entries, lock=True), Problems(), set(), []
    for n, values in enumerate(entries):
        old, result = _match(known.get(_key(values)), values)
        found = _check(intake, values, old) if result != "unchanged" else Problems()
        if old and not may_act_on(old, actor, now, intake.timeline):
            found = Problems(reference=["This reference belongs to an Outage that is not yours."])
        if values["reference"] and _key(values) in seen:
            found.add("reference", "An earlier entry for this Resource has the same reference.")
        seen.add(_key(values))
        problems.include(found, prefix=f"outages.{n}.")
        results.append((old, values, result))
    problems.raise_if_any()
    stored = [Entry(_apply(intake, old, values, result), result) for old, values, result in results]
    Outage.objects.bulk_create([entry.outage for entry in stored if entry.result == "added"])
    plan = OutagePlan.objects.create(submitted_by=actor, submitted_at=now)
    plan.outages.add(*(entry.outage for entry in stored))
    return Receipt(plan, stored)


def _key(values: dict[str, Any]) -> tuple[Any, Any]:
    return values.get("resource"), values.get("reference")


def _known(
    intake: Intake, entries: Sequence[dict[str, Any]], *, lock: bool = False
) -> dict[tuple[Any, Any], Outage]:
    references = {entry.get("reference") for entry in entries} - {"", None}
    rows = Outage.objects.filter(resource__code__in=intake.resources, reference__in=references)
    rows = rows.select_related("resource", "nature_of_work", "requester").order_by("id")
    if lock:
        rows = rows.select_for_update(of=["self"], no_key=True)
    # A live Outage wins over any that was dropped under the same reference.
    ranked = sorted(rows, key=lambda outage: outage.status not in DROPPED)
    return {(outage.resource, outage.reference): outage for outage in ranked}


def _match(old: Outage | None, values: dict[str, Any]) -> tuple[Outage | None, str]:
    if old is None or old.status == Status.CANCELLED:
        return None, "added"
    if old.type not in UNFORESEEN and not values["actual_start"]:
        values["actual_start"] = old.actual_start  # A plan does not repeat what has since happened.
    if old.status != Status.DRAFT and values == old.details() | old.requested_details():
        return old, "unchanged"
    return (None, "added") if old.status in DROPPED else (old, "changed")


def _check(intake: Intake, values: dict[str, Any], old: Outage | None) -> Problems:
    if old and not old.is_open:
        return Problems(reference=["The Outage with this reference is completed. Use a new one."])
    return (check_change(old, values) if old else Problems()) or intake.check(values, old)


def _apply(intake: Intake, old: Outage | None, values: dict[str, Any], result: str) -> Outage:
    if old is None:
        return intake.receive(values)
    if result == "changed":
        is_draft = old.status == Status.DRAFT
        (intake.receive(values, old) if is_draft else intake.change(old, values)).save()
    return old
