from django.urls import path

from reports import api, generic, outage_capacity, views
from reports.catalog import REPORTS
from reports.dg import api as dg_api
from reports.dg import views as dg
from reports.postings import views as postings

# These answer with a page of typed rows, where the others answer with all their tables.
PAGED = {
    each.report.name: each
    for each in (
        api.ChargesEndpoint,
        api.CapacityEndpoint,
        api.ScoresEndpoint,
        dg_api.QuarterEndpoint,
    )
}

urlpatterns = [
    # It has a page of its own, with a chart and a choice of zone.
    path("reports/outage-capacity/", views.CapacityPage.as_view(), name="outage-capacity"),
    *(
        path(f"reports/{each.name}/", generic.page_for(each), name=f"report-{each.name}")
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
        f"reports/{each.name}": PAGED.get(each.name) or generic.endpoint_for(each)
        for each in REPORTS
    },
    "dg-threshold": dg_api.ThresholdEndpoint,
    "market-notices": dg_api.NoticeEndpoint,
    "postings": postings.PostingEndpoint,
}
