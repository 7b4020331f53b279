from typing import Any

import django_filters
from django.db.models import QuerySet

from core.web.lists import CodeFilter, DayFilter, Filters


class StatementFilters(Filters):
    searched = ("qse__code", "qse__name")
    qse = CodeFilter("qse__code", label="QSE")
    first_day = DayFilter("operating_day", "gte", label="From")
    last_day = DayFilter("operating_day", "lte", label="To")
    versions = django_filters.ChoiceFilter(
        choices=[("all", "All")], empty_label="Latest", label="Versions", method="keep_all"
    )

    def filter_queryset(self, rows: Any) -> QuerySet:
        return super().filter_queryset(
            rows if self.form.cleaned_data.get("versions") else rows.newest()
        )


class RunFilters(Filters):
    searched = ("started_by__name",)
    first_day = DayFilter("last_day", "gte", label="From")
    last_day = DayFilter("first_day", "lte", label="To")
