from django.urls import path

from outages import api
from outages.steps import STEPS
from outages.views import planning, records, requests, timeline

urlpatterns = [
    path("outages/", records.OutageList.as_view(), name="outages"),
    path("outages/queue/", records.Queue.as_view(), name="outage-queue"),
    path("outages/timeline/", timeline.TimelinePage.as_view(), name="timeline"),
    path("outages/plan/", planning.PlanPage.as_view(), name="plan"),
    path("outages/cop-differences/", planning.DifferencesPage.as_view(), name="cop-differences"),
    path("outages/natures/", records.NatureList.as_view(), name="natures"),
    path("outages/natures/new/", records.SaveNature.as_view(), name="nature-new"),
    path("outages/new/", requests.OutageFormPage.as_view(), name="outage-new"),
    path("outages/trip/", requests.TripPage.as_view(), name="outage-trip"),
    path("outages/<int:pk>/", records.OutagePage.as_view(), name="outage"),
    path("outages/<int:pk>/change/", requests.OutageFormPage.as_view(), name="outage-change"),
    *records.OutageStep.routes("outages/<int:pk>/", "outage", STEPS),
]
endpoints = {
    "outages": api.OutageEndpoint,
    "outage-plans": api.PlanEndpoint,
    "cop-differences": api.DifferencesEndpoint,
    "natures-of-work": api.NatureOfWorkEndpoint,
}
