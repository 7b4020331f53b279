"""Postings, as pages."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from core.web.data_tables import exported, presented
from core.web.lists import EXPORTS, ListPage
from core.web.pages import RecordPage
from reports.filters import PostingFilters
from reports.models import Posting
from reports.tables import PostingTable


class PostingList(ListPage):
    model, table_class, filterset_class = Posting, PostingTable, PostingFilters
    permission, related, title = None, ("organisation",), "Postings"
    lead = (
        "Public postings are for anyone, Secure for Market Participants, "
        "and Certified for one of them."
    )
    empty = "Nothing has been posted yet."

    def rows(self) -> Any:
        return super().rows().defer("content")


class PostingPage(RecordPage):
    model, permission, template_name = Posting, None, "reports/posting.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (kind := self.asked("export")) in EXPORTS:
            return exported(self.record.title, self.record.tables, kind, self.asked("table") or "1")
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        return {
            "tables": [presented(table) for table in self.record.tables],
            "latest": self.rows()
            .filter(subject=self.record.subject)
            .newest()
            .defer("content")
            .get(),
        }
