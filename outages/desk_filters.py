"""The filters of the queue, for its page and its API route."""

from datetime import timedelta
from typing import Any

import django_filters
from django.db.models import Exists, OuterRef, Q, QuerySet
from drf_spectacular.utils import extend_schema_field

from core import market_time
from core.web.lists import ChoiceFilter
from outages.desk_selectors import NEEDS, coordinators
from outages.filters import QueueFilters
from registry.models import Registration
from registry.models.resources import in_zone
from registry.rules.terms import ForecastZone

DUE_WITHIN = {"overdue": timedelta(), "day": timedelta(days=1), "week": timedelta(days=7)}
DUE = [("overdue", "Overdue"), ("day", "In a day"), ("week", "In a week")]


class AssigneeField(django_filters.fields.ChoiceField):
    """Takes any user's id, so that a saved view outlasts the coordinator whom it names."""

    def valid_value(self, value: str) -> bool:
        is_id = value.isascii() and value.isdigit() and len(value) < 16
        return is_id or value in ("me", "nobody")


@extend_schema_field(str)
class AssigneeFilter(ChoiceFilter):
    field_class = AssigneeField


def _assignees() -> list[tuple[str, str]]:
    named = [(str(each.pk), each.name) for each in coordinators()]
    return [("me", "Me"), ("nobody", "Nobody"), *named]


def _registered(condition: Q) -> Exists:
    versions = Registration.objects.in_force(OuterRef("first_day"))
    return Exists(versions.filter(condition, resource=OuterRef("resource")))


class DeskFilters(QueueFilters):
    needs = ChoiceFilter(choices=NEEDS, label="Needs", method="needing")
    zone = ChoiceFilter(choices=ForecastZone.choices(), label="Zone", method="in_zone")
    company = django_filters.CharFilter(label="Company", method="of_company")
    due = ChoiceFilter(choices=DUE, label="Due", method="due_within")
    assigned = AssigneeFilter(
        choices=_assignees,
        label="Assigned to",
        method="assigned_to",
        help_text="`me`, `nobody`, or a coordinator's id.",
    )

    def needing(self, rows: Any, name: str, needs: str) -> QuerySet:
        if needs == "second_look":
            return rows.needing_a_second_look(market_time.now())
        return rows.waiting().filter(requested_change__isnull=needs == "request")

    def in_zone(self, rows: QuerySet, name: str, zone: str) -> QuerySet:
        return rows.filter(_registered(in_zone(zone)) | Q(element__forecast_zone=zone))

    def of_company(self, rows: QuerySet, name: str, words: str) -> QuerySet:
        """The owner of the equipment, or whoever sent the request."""

        def named(path: str) -> Q:
            return Q((f"{path}__name__icontains", words)) | Q((f"{path}__code__iexact", words))

        owns = _registered(named("resource_entity"))
        return rows.filter(owns | named("element__owner") | named("requester"))

    def due_within(self, rows: QuerySet, name: str, due: str) -> QuerySet:
        return rows.filter(due_at__lte=market_time.now() + DUE_WITHIN[due])

    def assigned_to(self, rows: QuerySet, name: str, who: str) -> QuerySet:
        if who == "nobody":
            return rows.filter(assignee__isnull=True)
        return rows.filter(assignee=self.request.user.pk if who == "me" else int(who))
