"""The routes of the pages and endpoints of reports."""

from django.urls import path

from reports.api import long_reports, reports
from reports.api.dg import NoticeEndpoint, QuarterEndpoint, ThresholdEndpoint
from reports.api.postings import PostingEndpoint
from reports.selectors import outage_capacity
from reports.selectors.catalog import REPORTS
from reports.views import dg, postings
from reports.views.outage_capacity import CapacityPage
from reports.views.reports import page_for

# These answer with a page of typed rows, where the others answer with all their tables.
PAGED = {
    each.report.name: each
    for each in (
        long_reports.ChargesEndpoint,
        long_reports.CapacityEndpoint,
        long_reports.ScoresEndpoint,
        QuarterEndpoint,
    )
}

urlpatterns = [
    # It has a page of its own, with a chart and a choice of zone.
    path("reports/outage-capacity/", CapacityPage.as_view(), name="outage-capacity"),
    *(
        path(f"reports/{each.name}/", page_for(each), name=f"report-{each.name}")
        for each in REPORTS
        if each is not outage_capacity.REPORT
    ),
    path("postings/", postings.PostingList.as_view(), name="postings"),
    path("postings/<int:pk>/", postings.PostingPage.as_view(), name="posting"),
    path("dg-threshold/", dg.ThresholdPage.as_view(), name="dg-threshold"),
    path("dg-threshold/produce/", dg.ProducePage.as_view(), name="dg-produce"),
    path("market-notices/<int:pk>/", dg.NoticePage.as_view(), name="market-notice"),
    *dg.NoticeStep.routes("market-notices/<int:pk>/", "market-notice", dg.STEPS),
]
endpoints = {
    **{
        f"reports/{each.name}": PAGED.get(each.name) or reports.endpoint_for(each)
        for each in REPORTS
    },
    "dg-threshold": ThresholdEndpoint,
    "market-notices": NoticeEndpoint,
    "postings": PostingEndpoint,
}
