"""Outages that follow another: unavoidable extensions (3.1.4.6(1)) and Opportunity Outages."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import User
from core.errors import Problems
from outages.models import Outage
from outages.rules.decisions import Decision
from outages.rules.terms import DROPPED, MAINTENANCE, SCHEDULED, UNFORESEEN, Status, Type

OPPORTUNITY_WINDOW = timedelta(days=2)


def _candidates(values: dict[str, Any], now: datetime) -> QuerySet[Outage]:
    own = Outage.objects.filter(resource=values.get("resource"), element=values.get("element"))
    own = own.filter(type__in=[Type.PLANNED, *MAINTENANCE, Type.OPPORTUNITY]).order_by("starts_at")
    if values["type"] == Type.OPPORTUNITY:
        return own.filter(
            status__in=SCHEDULED, starts_at__gt=now, starts_at__lte=now + OPPORTUNITY_WINDOW
        )
    under_way = Q(status=Status.ACTIVE) | Q(
        status__in=SCHEDULED, starts_at__lte=now, ends_at__gt=now - timedelta(days=7)
    )
    extended = (
        Outage.objects.exclude(status__in=[*DROPPED, Status.DRAFT])
        .exclude(follows=None)
        .values("follows")
    )
    return own.filter(under_way).exclude(pk__in=extended).order_by("-starts_at")


def resolve(values: dict[str, Any], *, now: datetime) -> dict[str, Any]:
    """Find the Outage that this one follows, if the request does not name it."""
    if values["type"] not in (Type.UNAVOIDABLE_EXTENSION, Type.OPPORTUNITY):
        return values
    if values["type"] == Type.OPPORTUNITY and values["element"]:
        return values
    follows = values["follows"] or _candidates(values, now).first()
    if follows and values["type"] == Type.UNAVOIDABLE_EXTENSION and not values["actual_start"]:
        start = "actual_start" if follows.planned_end <= now else "planned_start"
        values = values | {start: follows.planned_end}
    return values | {"follows": follows}


def check(values: dict[str, Any], *, now: datetime) -> Problems:
    kind, follows = values.get("type"), values.get("follows")
    if kind == Type.OPPORTUNITY and values.get("element"):
        # It takes the chance of some Resource's Outage, and replaces none of its own.
        if follows:
            return Problems(follows=["A Transmission Opportunity Outage follows no other."])
    elif kind == Type.OPPORTUNITY and "follows" in values:
        forced = Outage.objects.filter(
            resource=values.get("resource"), status=Status.ACTIVE, available_mw=0
        )
        if not values.get("resource") or not forced.filter(type__in=UNFORESEEN).exists():
            return Problems(type=["An Opportunity Outage is for a Resource that is forced off."])
        if not follows or follows not in _candidates(values, now):
            return Problems(
                follows=["The Resource has no such accepted Outage due within two days."]
            )
        if values.get("planned_start") and values["planned_start"] >= follows.starts_at:
            return Problems(
                planned_start=["An Opportunity Outage starts before the one that it replaces."]
            )
        if values.get("planned_end") and values["planned_end"] > follows.ends_at:
            return Problems(
                planned_end=["An Opportunity Outage ends no later than the one that it replaces."]
            )
    elif follows and (
        kind != Type.UNAVOIDABLE_EXTENSION or follows not in _candidates(values, now)
    ):
        return Problems(
            follows=[
                "Only a Planned or Maintenance Outage under way can be extended, and only once."
            ]
        )
    return Problems()


def take_over(outage: Outage, *, actor: User, now: datetime) -> None:
    """Once an Outage that follows another takes effect, the earlier one ends."""
    if not outage.follows_id:
        return
    earlier = Outage.objects.select_for_update(no_key=True).get(pk=outage.follows_id)
    if (
        outage.type == Type.OPPORTUNITY
        and outage.status in SCHEDULED
        and earlier.status in SCHEDULED
    ):
        reason = f"Started early, as Outage {outage.pk}."
        earlier.conclude(
            "Cancelled", Decision(Status.CANCELLED, "3.1.6(1)", reason), actor=actor, now=now
        )
    elif (
        outage.status == Status.ACTIVE
        and earlier.status in (*SCHEDULED, Status.ACTIVE)
        and outage.type in UNFORESEEN
    ):
        if earlier.status in SCHEDULED:
            earlier.actual_start, earlier.requested_change, earlier.answer_due_at = (
                earlier.planned_start,
                None,
                None,
            )
            earlier.become(Status.ACTIVE)
            earlier.record("Taken to have started as planned.", actor=actor, now=now)
        earlier.actual_end = (
            max(earlier.planned_end, outage.starts_at)
            if outage.starts_at <= earlier.starts_at
            else outage.starts_at
        )
        earlier.become(Status.COMPLETED)
        earlier.record(f"Extended by Outage {outage.pk} under 3.1.4.6(1).", actor=actor, now=now)


def begin_extensions(*, now: datetime) -> None:
    """An extension that was sent in good time begins when the Outage that it extends runs out."""
    due = Outage.objects.filter(
        type=Type.UNAVOIDABLE_EXTENSION, status__in=SCHEDULED, starts_at__lte=now
    )
    for outage in due.select_for_update(no_key=True):
        outage.actual_start, system = outage.planned_start, User.objects.system()
        outage.become(Status.ACTIVE)
        take_over(
            outage.record("The extension has begun.", actor=system, now=now), actor=system, now=now
        )


def drop_extension(outage: Outage, *, actor: User, now: datetime) -> None:
    """An Outage that ends in time after all needs none."""
    unused = Outage.objects.filter(
        follows=outage, type=Type.UNAVOIDABLE_EXTENSION, status__in=SCHEDULED
    )
    for extension in unused.select_for_update(no_key=True):
        decision = Decision(Status.CANCELLED, "3.1.4.6(1)", f"Outage {outage.pk} did not need it.")
        extension.conclude("Cancelled", decision, actor=actor, now=now)
