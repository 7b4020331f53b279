"""The page of the outage capacity report."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from core import market_time, text
from core.errors import InvalidInput
from core.web import charts
from core.web.forms import InstantInput
from core.web.lists import EXPORTS, download
from core.web.pages import Page
from outages.selectors.capacity import LABELS, OutageCapacity
from outages.selectors.fleet import UNASSIGNED
from reports.forms import CapacityForm
from reports.selectors import outage_capacity


class CapacityPage(Page):
    """The outage capacity report, with a chart and a choice of zone."""

    template_name = "reports/outage_capacity.html"
    title = outage_capacity.REPORT.title
    lead = outage_capacity.REPORT.lead

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        defaults = {
            "start": InstantInput().prepare_value(market_time.hour_start(self.now)),
            "hours": outage_capacity.DEFAULT_HOURS,
        }
        form = CapacityForm(defaults | request.GET.dict())
        context: dict[str, Any] = {"filters": form}
        try:
            if form.is_valid():
                asked = form.cleaned_data
                report = outage_capacity.compute(
                    start=asked["start"], hours=asked["hours"], now=self.now
                )
                if (kind := request.GET.get("export", "")) in (*EXPORTS, "ercot"):
                    layout = outage_capacity.LAYOUTS.get(kind, outage_capacity.rows)
                    return download(self.title, kind if kind in EXPORTS else "csv", layout(report))
                context |= _presentation(report, asked["zone"])
        except InvalidInput as invalid:
            for field, problems in invalid.problems.items():
                form.add_error(field, forms.ValidationError(problems))
        return self.render_to_response(self.get_context_data(**context))


def _presentation(report: OutageCapacity, zone: str) -> dict[str, Any]:
    if zone and zone not in report.zones:
        return {}
    categories = report.megawatts(zone or None)
    totals = [sum(hour) for hour in zip(*categories, strict=True)]
    zones = [] if zone else list(report.zones)
    by_zone = [[sum(hour) for hour in zip(*report.megawatts(each), strict=True)] for each in zones]
    peak = totals.index(max(totals))
    return {
        "chart": charts.by_hour(
            f"MW out, {zone or 'all zones'}",
            dict(zip(LABELS, categories, strict=True)),
            report.hours,
        ),
        "headings": [*LABELS, "Total", *zones],
        "rows": [
            (text.when(hour), figures)
            for hour, *figures in zip(report.hours, *categories, totals, *by_zone, strict=True)
        ],
        "peak": totals[peak],
        "peak_at": report.hours[peak],
        "first": totals[0],
        "first_at": report.hours[0],
        "has_unassigned": UNASSIGNED in report.zones,
    }
