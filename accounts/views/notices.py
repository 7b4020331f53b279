"""The page of a user's notices."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from accounts.filters import NoticeFilters
from accounts.models import Notice
from accounts.services import notices
from accounts.tables import NoticeTable
from core.access import SIGNED_IN
from core.web.lists import ListPage


class NoticeList(ListPage):
    """The user's notices. Those that it shows are marked as read."""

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
            notices.mark_read(shown, actor=self.actor, now=self.now)
        return response
