"""Assigns requests to coordinators, and keeps their saved views of the queue."""

from collections.abc import Collection
from datetime import datetime

from django.db import transaction
from django.urls import reverse

from accounts.models import User
from accounts.services.notices import notify
from core import locks, text
from core.errors import Conflict, InvalidInput, Problems
from outages.models import Assignment, Outage, SavedView
from outages.permissions import COORDINATE
from outages.selectors.desk import coordinators, queue

MAX_VIEWS = 20
MAX_NAME_LENGTH = 40


@transaction.atomic
def assign(
    numbers: Collection[int], coordinator: User | None, *, actor: User, now: datetime
) -> list[Outage]:
    """Hand all of them to the coordinator, or to nobody. Any coordinator may still decide them."""
    COORDINATE.require(actor)
    if coordinator and not coordinators().filter(pk=coordinator.pk).exists():
        raise InvalidInput({"coordinator": [f"{coordinator} is not an Outage coordinator."]})
    rows = Outage.objects.visible_to(actor).filter(pk__in=numbers)
    if not numbers or rows.count() < len(set(numbers)):
        raise InvalidInput({"outages": ["Select one or more Outages that exist."]})
    outages = list(queue(rows, now=now))
    if gone := set(numbers) - {each.pk for each in outages}:
        raise Conflict(f"Outage {min(gone)} is not in the queue.")
    holder = coordinator.pk if coordinator else None
    moved = [each for each in outages if each.assignee != holder]  # type: ignore[attr-defined]
    Assignment.objects.bulk_create(
        Assignment(outage=each, coordinator=coordinator, assigned_by=actor, assigned_at=now)
        for each in moved
    )
    if moved and coordinator and coordinator != actor:
        subject = text.count(len(moved), "Outage")
        link = reverse("outage-queue", query={"assigned": "me"})
        if len(moved) == 1:
            subject = str(moved[0])
            link = moved[0].get_absolute_url()
        notify(coordinator, f"Assigned to you: {subject}", f"From {actor}.", link=link, now=now)
    return outages


@transaction.atomic
def save_view(name: str, query: str, *, actor: User) -> SavedView:
    """`query` comes from `filters.checked_view_query`. A view of the same name is replaced."""
    COORDINATE.require(actor)
    locks.until_commit(f"saved views of {actor.pk}")
    name = " ".join(name.split())
    problems = Problems()
    if not name or len(name) > MAX_NAME_LENGTH or "\0" in name:
        problems.add("name", f"Give the view a name of up to {MAX_NAME_LENGTH} characters.")
    elif SavedView.objects.visible_to(actor).exclude(name=name).count() >= MAX_VIEWS:
        problems.add("name", f"You have {MAX_VIEWS} saved views. Delete one first.")
    problems.raise_if_any()
    view, _ = SavedView.objects.update_or_create(user=actor, name=name, defaults={"query": query})
    return view


def delete_view(number: int, *, actor: User) -> None:
    COORDINATE.require(actor)
    SavedView.objects.visible_to(actor).filter(pk=number).delete()
