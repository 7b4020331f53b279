from django.urls import path

from reports import api, views

urlpatterns = [
    path("reports/outage-capacity/", views.CapacityPage.as_view(), name="outage-capacity"),
]
endpoints = {"reports/outage-capacity": api.CapacityEndpoint}
