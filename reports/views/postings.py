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
    """The list of postings."""

    model = Posting
    table_class = PostingTable
    filterset_class = PostingFilters
    permission = None
    related = ("organisation",)
    title = "Postings"
    lead = (
        "Public postings are for anyone, Secure for Market Participants, "
        "and Certified for one of them."
    )
    empty = "Nothing has been posted yet."

    def rows(self) -> Any:
        return super().rows().defer("content")


class PostingPage(RecordPage):
    """The page of one posting."""

    model = Posting
    permission = None
    template_name = "reports/posting.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (kind := self.asked("export")) in EXPORTS:
            return exported(self.record.title, self.record.tables, kind, self.asked("table") or "1")
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        versions = self.rows().filter(subject=self.record.subject)
        return {
            "tables": [presented(table) for table in self.record.tables],
            "latest": versions.newest().defer("content").get(),
        }
