from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from accounts.models import User
from core import market_time, text
from core.access import OrganisationKind
from core.web.lists import matching
from core.web.overview import SHOWN, Item, Panel, panel
from outages.filters import SEARCHED
from outages.models import Outage, OutageQuerySet
from outages.permissions import COORDINATE, REQUEST
from outages.plan_duty import duties
from outages.rules.terms import CLOSED, SCHEDULED, Status
from registry.models import Registration


def _describe(outage: Outage) -> str:
    span = f"{text.when(outage.starts_at)} to {text.when(outage.ends_at)}"
    return f"{outage.get_type_display()}, {span}"


def _url(**query: str) -> str:
    return reverse("outages", query=query)


def _to_act_on(rows: OutageQuerySet, user: User, now: datetime) -> OutageQuerySet:
    """A TSP also sees the Outages of Resources that only connect to it, which are not its work."""
    if OrganisationKind.TSP not in user.organisation.kinds:
        return rows
    units = Registration.objects.in_force(market_time.operating_day(now)).involving(user)
    return rows.exclude(
        resource__in=[each.resource_id for each in units if not each.is_run_by(user)]
    )


def panels(user: User, now: datetime) -> Iterator[Panel]:
    rows = Outage.objects.visible_to(user)
    theirs = _to_act_on(rows, user, now)
    coordinates, requests = COORDINATE.allows(user), REQUEST.allows(user)
    if coordinates:
        yield panel(
            "Outages to decide",
            rows.waiting().order_by("answer_due_at"),
            lambda row: f"Answer by {text.show(row.answer_due_at)}. {row.get_type_display()}.",
            url=reverse("outage-queue"),
            empty="No request waits for an answer.",
            needs_action=True,
        )
        yield panel(
            "Outages for a second look",
            rows.needing_a_second_look(now).order_by("starts_at"),
            _describe,
            url=_url(attention="second_look"),
            needs_action=True,
        )
    if coordinates or requests:
        late = [
            Item(str(duty.entity), f"Was due on {duty.due_on}", reverse("plan"))
            for duty in duties(user, now=now)
            if duty.is_late
        ]
        yield Panel(
            "Late 12-month plans", late[:SHOWN], len(late), reverse("plan"), needs_action=True
        )
        yield panel(
            "Overdue Outages",
            theirs.overdue(now),
            lambda row: f"Was due back {text.when(row.planned_end)}",
            url=_url(attention="overdue"),
            needs_action=True,
        )
    if requests:
        yield panel(
            "ERCOT's questions",
            theirs.exclude(question="").exclude(status__in=CLOSED),
            lambda row: row.question,
            url=_url(attention="question"),
            needs_action=True,
        )
        yield panel(
            "Outages to record as started",
            theirs.filter(status__in=SCHEDULED, starts_at__lte=now, ends_at__gt=now),
            _describe,
            url=_url(),
            needs_action=True,
        )
        yield panel(
            "Outages that ERCOT refused",
            theirs.filter(status__in=[Status.REJECTED, Status.WITHDRAWN], ends_at__gt=now),
            lambda row: f"{row.decision_section}: {row.decision_reason}",
            url=_url(status="rejected"),
            needs_action=True,
        )
        yield panel(
            "Outages waiting for ERCOT", theirs.waiting(), _describe, url=_url(status="received")
        )
    if user.role not in ("registrar", "settlement"):
        yield panel(
            "Out now", rows.filter(status=Status.ACTIVE), _describe, url=_url(status="active")
        )
        yield panel(
            "Next Outages",
            rows.filter(status__in=SCHEDULED, starts_at__gt=now).order_by("starts_at"),
            _describe,
            url=_url(first_day=text.when(now)[:10], sort="starts_at"),
            empty="No Outage is scheduled." if coordinates or requests else "",
        )


def search(user: User, words: str, now: datetime) -> Iterator[Panel]:
    rows = Outage.objects.visible_to(user)
    number = words.lower().removeprefix("outage").strip(" #")
    if number.isascii() and number.isdigit() and len(number) < 12:
        yield panel("Outage by number", rows.filter(pk=number), _describe, url=_url())
    yield panel("Outages", matching(rows, SEARCHED, words), _describe, url=_url(q=words))
