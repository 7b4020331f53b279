from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html

from accounts.models import Notice
from core.access import SIGNED_IN
from core.web import columns
from core.web.lists import Filters, ListPage


class NoticeFilters(Filters):
    searched = ("subject", "body")


class NoticeTable(columns.Table):
    created_at = columns.When("When")
    subject = tables.Column(linkify=lambda record: record.link)
    body = tables.Column("Detail", orderable=False)

    def render_created_at(self, record: Notice, column: Any) -> str:
        flag = "" if record.read_at else format_html(' <span class="status live">{}</span>', "New")
        return format_html("{}{}", column.render(record.created_at), flag)

    def value_created_at(self, value: Any) -> Any:
        return value


class NoticeList(ListPage):
    model = Notice
    table_class = NoticeTable
    filterset_class = NoticeFilters
    permission = SIGNED_IN
    title = "Notices"
    lead = "Decisions, deadlines and reminders that were sent to you."
    empty = "No notices yet."

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response: Any = super().get(request, *args, **kwargs)
        if hasattr(response, "render"):
            response.render()
            shown = [row.record.pk for row in self.table.page.object_list]
            self.rows().filter(pk__in=shown, read_at=None).update(read_at=self.now)
        return response
