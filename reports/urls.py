from django.urls import path

from reports import api, generic, views
from reports.catalog import REPORTS
from reports.dg import api as dg_api
from reports.dg import views as dg
from reports.postings import views as postings

urlpatterns = [
    path("reports/outage-capacity/", views.CapacityPage.as_view(), name="outage-capacity"),
    *(
        path(f"reports/{each.name}/", generic.page_for(each), name=f"report-{each.name}")
        for each in REPORTS
    ),
    path("postings/", postings.PostingList.as_view(), name="postings"),
    path("postings/<int:pk>/", postings.PostingPage.as_view(), name="posting"),
    path("dg-threshold/", dg.ThresholdPage.as_view(), name="dg-threshold"),
    path("dg-threshold/produce/", dg.ProducePage.as_view(), name="dg-produce"),
    path("market-notices/<int:pk>/", dg.NoticePage.as_view(), name="market-notice"),
    *dg.NoticeStep.routes("market-notices/<int:pk>/", "market-notice", dg.STEPS),
]
endpoints = {
    "reports/outage-capacity": api.CapacityEndpoint,
    "reports/dg-quarter": dg_api.QuarterEndpoint,
    **{f"reports/{each.name}": generic.endpoint_for(each) for each in REPORTS},
    "dg-threshold": dg_api.ThresholdEndpoint,
    "market-notices": dg_api.NoticeEndpoint,
    "postings": postings.PostingEndpoint,
}
