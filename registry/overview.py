from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.urls import reverse

from accounts.models import User
from core import market_time, text
from core.access import OrganisationKind
from core.web.lists import matching
from core.web.overview import SHOWN, Item, Panel, panel
from registry.filters import SEARCHED
from registry.models import Registration
from registry.models.resources import OPEN
from registry.permissions import REVIEW


def _describe(row: Registration) -> str:
    owner = row.resource_entity or "owner unassigned"
    return f"{row.get_kind_display()}, {text.number(row.capacity_mw)} MW, {owner}"


def panels(user: User, now: datetime) -> Iterator[Panel]:
    rows = Registration.objects.visible_to(user).select_related("resource_entity")
    if REVIEW.allows(user):
        yield panel(
            "Registrations to review",
            rows.filter(status="submitted").order_by("submitted_at"),
            _describe,
            url=reverse("registrations", query={"status": "submitted"}),
            empty="No request waits for review.",
            needs_action=True,
        )
        yield panel(
            "Recently decided",
            rows.filter(status__in=["approved", "returned"], is_migrated=False),
            _describe,
            url=reverse("registrations"),
        )
    if OrganisationKind.RESOURCE_ENTITY in user.organisation.kinds:
        own = rows.filter(resource_entity=user.organisation_id)
        yield panel(
            "Registrations to finish",
            own.filter(status__in=["returned", "draft"]),
            lambda row: row.review_reason or _describe(row),
            url=reverse("registrations"),
            needs_action=True,
        )
        yield panel(
            "Registrations with ERCOT",
            own.filter(status="submitted"),
            _describe,
            url=reverse("registrations", query={"status": "submitted"}),
        )
    if not user.is_ercot:
        yield _resources("Your Resources", rows, now, reverse("resources"))


def _resources(title: str, rows: Any, now: datetime, url: str) -> Panel:
    in_force = rows.in_force(market_time.operating_day(now)).order_by("code")
    items = [
        Item(row.code, _describe(row), reverse("resource", args=[row.code]))
        for row in in_force[:SHOWN]
    ]
    return Panel(title, items, in_force.count(), url, "No Resource is in force yet.")


def search(user: User, words: str, now: datetime) -> Iterator[Panel]:
    rows = Registration.objects.visible_to(user).select_related("resource_entity")
    found = matching(rows, SEARCHED, words)
    yield _resources("Resources", found, now, reverse("resources", query={"q": words}))
    url = reverse("registrations", query={"q": words})
    yield panel("Registration requests", found.filter(status__in=OPEN), _describe, url=url)
