"""The filters of reports, which pages and the API share."""

from typing import Any

import django_filters
from django.db.models import QuerySet

from core.web.lists import ChoiceFilter, Filters
from reports.models import Audience


class PostingFilters(Filters):
    """The filters of the list of postings."""

    searched = ("title", "period", "section")
    audience = ChoiceFilter(choices=Audience.choices(), label="Area")
    kind = django_filters.CharFilter(label="Kind")
    versions = django_filters.ChoiceFilter(
        choices=[("all", "All")], empty_label="Latest", label="Versions", method="keep_all"
    )

    def filter_queryset(self, rows: Any) -> QuerySet:
        return super().filter_queryset(
            rows if self.form.cleaned_data.get("versions") else rows.newest()
        )
