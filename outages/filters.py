from datetime import date
from typing import Any

import django_filters
from django.db.models import QuerySet

from core import market_time
from core.web.lists import ChoiceFilter, CodeFilter, DayFilter, Filters
from outages.models import STATUS_CHOICES, TYPE_CHOICES

SEARCHED = ("resource__code", "reference", "description", "nature_of_work__name")


class OutageFilters(Filters):
    searched = SEARCHED
    resource = CodeFilter("resource__code", label="Resource")
    status = ChoiceFilter(choices=STATUS_CHOICES, label="Status")
    type = ChoiceFilter(choices=TYPE_CHOICES, label="Type")
    first_day = DayFilter(label="From", method="ending_from")
    last_day = DayFilter("first_day", "lte", label="To")

    def ending_from(self, rows: QuerySet, name: str, day: date) -> QuerySet:
        return rows.filter(last_day__gte=day)


class OutageApiFilters(OutageFilters):
    reference = django_filters.CharFilter()
    waiting = django_filters.BooleanFilter("answer_due_at", "isnull", exclude=True)
    overdue = django_filters.BooleanFilter(method="only_overdue")

    def only_overdue(self, rows: Any, name: str, wanted: bool) -> QuerySet:
        overdue = rows.overdue(market_time.now())
        return overdue if wanted else rows.exclude(pk__in=overdue)


class QueueFilters(Filters):
    searched = SEARCHED
    type = ChoiceFilter(choices=TYPE_CHOICES, label="Type")
