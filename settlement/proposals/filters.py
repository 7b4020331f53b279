"""Filters of proposals, for the page and for the API."""

import django_filters
from django.db.models import Q, QuerySet

from core.web.lists import ChoiceFilter, CodeFilter, DayFilter, Filters, matching
from metering.models import PROPOSAL_STATUSES, ProposedDay


class ProposalFilters(Filters):
    searched = ("sender__code", "sender__name", "upload__name")
    status = ChoiceFilter(choices=PROPOSAL_STATUSES, label="Status")
    sender = CodeFilter("sender__code", label="Sender")
    first_day = DayFilter("operating_day", "gte", label="From")
    last_day = DayFilter("operating_day", "lte", label="To")
    upload = django_filters.NumberFilter("upload_id", label="File number")

    def search(self, rows: QuerySet, name: str, words: str) -> QuerySet:
        by_sender = super().search(rows, name, words).values("id")
        by_data = matching(ProposedDay.objects.all(), ["name"], words).values("proposal")
        return rows.filter(Q(pk__in=by_sender) | Q(pk__in=by_data))
