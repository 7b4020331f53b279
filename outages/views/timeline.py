"""The timeline's page."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Min

from core import market_time
from core.web.pages import Page
from outages.filters import TimelineFilters
from outages.models import Outage
from outages.rules.terms import DROPPED, Status
from outages.selectors.capacity import peaks
from outages.views import gantt
from outages.views.records import NEW_BUTTON

ROWS_A_PAGE = 30
DRAWN = (
    "equipment",
    "type",
    "status",
    "starts_at",
    "ends_at",
    "planned_end",
    "available_mw",
    "earlier_mw",
    "presumed_end",
)


class TimelinePage(Page):
    """Outages as bars over time, above a chart of the MW out."""

    model = Outage
    template_name = "outages/timeline.html"
    title = "Timeline"
    buttons = [NEW_BUTTON]

    def context(self) -> dict[str, Any]:
        filters = TimelineFilters(self.request.GET, self.rows(), request=self.request)
        first, last, step = filters.window
        start = market_time.day_start(first)
        end = market_time.day_end(last)
        days = (last - first).days + 1
        matching = filters.qs if filters.is_valid() else Outage.objects.none()
        rows = matching.touching(start, end, now=self.now)
        if not self.asked("status"):
            rows = rows.exclude(status__in=[*DROPPED, Status.DRAFT])
        names = list(
            rows.values("equipment")
            .annotate(first=Min("starts_at"))
            .order_by("first", "equipment")
            .values_list("equipment", flat=True)
        )
        page = Paginator(names, ROWS_A_PAGE).get_page(self.request.GET.get("page"))
        drawn = rows.filter(equipment__in=page.object_list).only(*DRAWN).order_by()
        out = peaks(first, last, period_hours=step, now=self.now, among=matching)
        return {
            "filters": filters.form,
            "lead": f"{first} to {last}. Each bar opens its Outage. A hollow bar is a derate.",
            "gantt": gantt.gantt(list(page), drawn, first=first, days=days, now=self.now),
            "chart": gantt.chart(out, period_hours=step, first=first, days=days),
            "page": page,
            "legend": gantt.LEGEND,
            "earlier": market_time.add_days(first, -days),
            "later": market_time.add_days(last, 1),
            "as_table": self.asked("view") == "table",
            "drawn": drawn.order_by("equipment", "starts_at"),
        }
