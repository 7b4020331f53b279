from django.urls import path

from outages import api, views
from outages.steps import STEPS

urlpatterns = [
    path("outages/", views.OutageList.as_view(), name="outages"),
    path("outages/queue/", views.Queue.as_view(), name="outage-queue"),
    path("outages/new/", views.OutageFormPage.as_view(), name="outage-new"),
    path("outages/<int:pk>/", views.OutagePage.as_view(), name="outage"),
    path("outages/<int:pk>/change/", views.OutageFormPage.as_view(), name="outage-change"),
    *views.OutageStep.routes("outages/<int:pk>/", "outage", STEPS),
]
endpoints = {
    "outages": api.OutageEndpoint,
    "outage-plans": api.PlanEndpoint,
    "natures-of-work": api.NatureOfWorkEndpoint,
}
