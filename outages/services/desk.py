"""Assigns requests to coordinators, and keeps their saved views of the queue."""

from collections.abc import Collection
from datetime import datetime

from django.db import transaction
from django.http import QueryDict
from django.urls import reverse
from django.utils.http import urlencode

from accounts.models import User
from accounts.services.notices import notify
from core import locks, text
from core.errors import Conflict, InvalidInput, Problems
from outages.filters import DeskFilters
from outages.models import Assignment, Outage, SavedView
from outages.permissions import COORDINATE
from outages.selectors.desk import coordinators, queue

MAX_VIEWS = 20
MAX_NAME_LENGTH = 40
MAX_QUERY_LENGTH = 1000
VIEW_FIELDS = (*DeskFilters.base_filters, "sort")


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


def view_query(asked: QueryDict) -> str:
    """The filters and the order in a query string, always written the same way."""
    return urlencode({name: asked[name] for name in VIEW_FIELDS if asked.get(name)})


@transaction.atomic
def save_view(name: str, query: str, *, actor: User) -> SavedView:
    """A view of the same name is replaced."""
    COORDINATE.require(actor)
    locks.until_commit(f"saved views of {actor.pk}")
    name = " ".join(name.split())
    problems = Problems()
    if not name or len(name) > MAX_NAME_LENGTH or "\0" in name:
        problems.add("name", f"Give the view a name of up to {MAX_NAME_LENGTH} characters.")
    elif SavedView.objects.visible_to(actor).exclude(name=name).count() >= MAX_VIEWS:
        problems.add("name", f"You have {MAX_VIEWS} saved views. Delete one first.")
    asked = QueryDict(query[:MAX_QUERY_LENGTH].removeprefix("?"))
    if max(len(query), len(view_query(asked))) > MAX_QUERY_LENGTH:
        problems.add("query", "The filters are too long to save.")
    for unknown in sorted(asked.keys() - set(VIEW_FIELDS)):
        problems.add("query", f"The queue has no filter named {unknown!a}.")
    for field, errors in DeskFilters(asked, Outage.objects.none()).errors.items():
        problems.add("query", f"{field}: {' '.join(errors)}")
    problems.raise_if_any()
    view, _ = SavedView.objects.update_or_create(
        user=actor, name=name, defaults={"query": view_query(asked)}
    )
    return view


def delete_view(number: int, *, actor: User) -> None:
    COORDINATE.require(actor)
    SavedView.objects.visible_to(actor).filter(pk=number).delete()
