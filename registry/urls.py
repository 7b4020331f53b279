from django.urls import path, re_path

from registry import api, views
from registry.steps import STEPS

urlpatterns = [
    path("resources/", views.ResourceList.as_view(), name="resources"),
    re_path(
        rf"^resources/(?P<code>{api.CODE_PATTERN})/$", views.ResourcePage.as_view(), name="resource"
    ),
    path("registrations/", views.RegistrationList.as_view(), name="registrations"),
    path("registrations/new/", views.RegistrationFormPage.as_view(), name="registration-new"),
    path("registrations/<int:pk>/", views.RegistrationPage.as_view(), name="registration"),
    path(
        "registrations/<int:pk>/edit/",
        views.RegistrationFormPage.as_view(),
        name="registration-edit",
    ),
    *views.RegistrationStep.routes("registrations/<int:pk>/", "registration", STEPS),
]
endpoints = {
    "resources": api.ResourceEndpoint,
    "registrations": api.RegistrationEndpoint,
    "settlement-points": api.SettlementPointEndpoint,
}
