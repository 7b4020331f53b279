"""What is in the coordinators' queue, and the figures of its rows in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Case, OuterRef, Prefetch, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from accounts.models import ERCOT, Organisation, User
from core import text
from core.access import Role
from outages.models import Assignment, Outage, OutageQuerySet, SecondLook
from outages.rules.terms import Status
from outages.selectors import neighbours
from outages.selectors.outlook import Assessment, Outlook, Placement
from registry.models import Registration, TransmissionElement

NEEDS = [("request", "New request"), ("change", "Change"), ("second_look", "Second look")]
MAX_NAMED = 5


class Check(NamedTuple):
    """Something to know before deciding. `tone` is a class of `.status`."""

    label: str
    tone: str
    detail: str


@dataclass(frozen=True)
class QueueRow:
    outage: Outage
    # As it would be with its waiting change.
    asked: Outage
    company: Organisation | None
    zone: str
    mw_out: Decimal | None
    assessment: Assessment
    conflicts: list[neighbours.Conflict]
    # The Forced Outages that call for a second look at it.
    causes: list[int]
    due_at: datetime
    is_overdue: bool
    assigned_to: User | None

    @property
    def needs(self) -> str:
        if self.outage.answer_due_at is None:
            return "second_look"
        return "change" if self.outage.requested_change else "request"

    @property
    def checks(self) -> list[Check]:
        """The badges of its Checks column, the gravest first."""
        found = []
        limit = self.assessment.limit
        if limit and limit.room_mw < 0:
            detail = (
                f"On {limit.day} it passes the daily limit by {text.number(-limit.room_mw)} MW."
            )
            found.append(Check("Over the limit", "bad", detail))
        if self.conflicts:
            names = ", ".join(map(str, self.conflicts[:MAX_NAMED]))
            more = len(self.conflicts) - MAX_NAMED
            detail = f"Also out at its station: {names}{f', and {more} more' if more > 0 else ''}."
            found.append(Check(text.count(len(self.conflicts), "conflict"), "waiting", detail))
        if warnings := self.outage.current_warnings:
            detail = " ".join(each["message"] for each in warnings)
            found.append(Check(text.count(len(warnings), "warning"), "waiting", detail))
        return found


def coordinators() -> QuerySet[User]:
    return User.objects.filter(organisation__code=ERCOT, role=Role.COORDINATOR, is_active=True)


def queue(rows: OutageQuerySet, *, now: datetime) -> OutageQuerySet:
    """Those that need an answer or a second look, the most urgent first.

    A second look is due by the Outage's start. One who is no longer a coordinator holds nothing.
    """
    # Read first, so that the planner can use an index for each half.
    second_looks = list(Outage.objects.needing_a_second_look(now).values_list("pk", flat=True))
    holds = Q(coordinator__is_active=True, coordinator__role=Role.COORDINATOR)
    assignments = Assignment.objects.filter(outage=OuterRef("pk"))
    holder = assignments.values(holder=Case(When(holds, then="coordinator")))[:1]
    return (
        rows.filter(Q(answer_due_at__isnull=False) | Q(pk__in=second_looks))
        .annotate(due_at=Coalesce("answer_due_at", "starts_at"), assignee=Subquery(holder))
        .prefetch_related(Prefetch("element", TransmissionElement.objects.select_related("owner")))
        .order_by("due_at", "pk")
    )


def following(order: Sequence[int], number: int | None) -> int | None:
    """The next in the order, going round to the first. It is never the same one."""
    place = order.index(number) + 1 if number in order else 0
    return next((each for each in (*order[place:], *order[:place]) if each != number), None)


def queue_rows(outages: Sequence[Outage], *, now: datetime) -> list[QueueRow]:
    """The outages must come from `queue`."""
    if not outages:
        return []
    requests = [each.requested for each in outages]
    outlook = Outlook.around(requests, now=now)
    versions = {
        each.pk: outlook.timeline.on(each.equipment, each.day_in_charge(now)) for each in requests
    }
    conflicts = neighbours.conflicts(requests, outlook.timeline)
    causes = _causes(outages)
    people = coordinators().in_bulk()
    rows = []
    for outage, asked in zip(outages, requests, strict=True):
        version = versions[outage.pk] if outage.resource_id else None
        company = version.resource_entity if version else None
        zone = version.zone if version else ""
        if outage.element:
            company = outage.element.owner
            zone = outage.element.forecast_zone
        due_at = outage.answer_due_at or outage.starts_at
        rows.append(
            QueueRow(
                outage=outage,
                asked=asked,
                company=company,
                zone=zone,
                mw_out=_mw_out(asked, version, now) if version else None,
                assessment=outlook.assess_together([Placement.of(asked)], stored=[outage]),
                conflicts=conflicts[outage.pk],
                causes=causes[outage.pk],
                due_at=due_at,
                is_overdue=due_at <= now,
                assigned_to=people.get(outage.assignee),  # type: ignore[attr-defined]
            )
        )
    return rows


def _mw_out(asked: Outage, version: Registration, now: datetime) -> Decimal:
    """At the deepest of its steps that are still to come."""
    ahead = [each.available_mw for each in asked.spans() if each.end > now]
    hsl_mw = version.seasonal_hsl(asked.day_in_charge(now))
    return asked.mw_out(min(ahead, default=asked.available_mw), hsl_mw=hsl_mw)


def _causes(outages: Sequence[Outage]) -> dict[int, list[int]]:
    looks = SecondLook.objects.filter(
        outage__in=outages, cleared_at=None, cause__status=Status.ACTIVE
    )
    causes = defaultdict(list)
    for number, cause in looks.order_by("cause_id").values_list("outage", "cause"):
        causes[number].append(cause)
    return causes
