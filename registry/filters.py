from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet

from core import market_time
from core.web.lists import ChoiceFilter, CodeFilter, DayFilter, Filters
from core.web.records import AsOfFilters
from registry.models import KIND_CHOICES, STATUS_CHOICES
from registry.rules.terms import LOAD_ZONES, Fuel, PointType

SEARCHED = ("code", "name", "resource_entity__name", "resource_entity__code", "station", "county")
ZONE_CHOICES = [(code, code) for code in LOAD_ZONES]
RECENT_DAYS = 30


def open_or_recent(rows: QuerySet, is_open: Q, *, now: datetime) -> QuerySet:
    """The rows that wait for someone, with those that changed in the last 30 days."""
    since = market_time.add_days(market_time.operating_day(now), -RECENT_DAYS)
    return rows.filter(is_open | Q(changed_at__gte=market_time.day_start(since)))


class RegistrationFilters(AsOfFilters):
    searched = SEARCHED
    status = ChoiceFilter(choices=STATUS_CHOICES, label="Status")
    kind = ChoiceFilter(choices=KIND_CHOICES, label="Kind")
    code = CodeFilter(label="Resource")


class ResourceFilters(Filters):
    searched = SEARCHED
    kind = ChoiceFilter(choices=KIND_CHOICES, label="Kind")
    fuel = ChoiceFilter(choices=Fuel.choices(), label="Fuel")
    load_zone = ChoiceFilter(
        "load_zone__code", choices=ZONE_CHOICES, label="Load Zone", null_label="Unassigned"
    )
    qse = CodeFilter("qse__code", label="QSE")
    as_of = DayFilter(label="As of", method="keep_all")

    def filter_queryset(self, rows: Any) -> QuerySet:
        day = self.form.cleaned_data.get("as_of") or market_time.today()
        return super().filter_queryset(rows.in_force(day))


class PointFilters(Filters):
    searched = ("code",)
    type = ChoiceFilter(choices=PointType.choices(), label="Type")
