from django.urls import path

from settlement import api, views

urlpatterns = [
    path("runs/", views.RunList.as_view(), name="runs"),
    path("runs/new/", views.NewRun.as_view(), name="run-new"),
    path("runs/<int:pk>/", views.RunPage.as_view(), name="run"),
    path("statements/", views.StatementList.as_view(), name="statements"),
    path("statements/<int:pk>/", views.StatementPage.as_view(), name="statement"),
    path("lines/<int:pk>/<int:interval>/", views.ExplanationPage.as_view(), name="explanation"),
]
endpoints = {
    "settlement-runs": api.RunEndpoint,
    "statements": api.StatementEndpoint,
    "charge-lines": api.ChargeLineEndpoint,
}
