from django.urls import path, re_path

from core.web.records import record_routes
from registry import api, form_views, views
from registry.capacity import views as capacity
from registry.dg import views as dg
from registry.entities import api as entities_api
from registry.entities import steps as entity_steps
from registry.entities import views as entities
from registry.equipment import element_views as elements
from registry.equipment import resource_test_views as tests
from registry.networks import views as networks
from registry.steps import STEPS

urlpatterns = [
    *record_routes(
        "capacity-figures/",
        "capacity-figure",
        capacity.FigureList,
        capacity.FigurePage,
        capacity.EditFigure,
    ),
    path("resources/", views.ResourceList.as_view(), name="resources"),
    re_path(
        rf"^resources/(?P<code>{api.CODE_PATTERN})/$", views.ResourcePage.as_view(), name="resource"
    ),
    re_path(
        rf"^resources/(?P<code>{api.CODE_PATTERN})/retire/$",
        form_views.RetirePage.as_view(),
        name="resource-retire",
    ),
    path("registrations/", views.RegistrationList.as_view(), name="registrations"),
    path("registrations/new/", form_views.RegistrationFormPage.as_view(), name="registration-new"),
    path("registrations/obligations/", form_views.ObligationsPreview.as_view(), name="obligations"),
    path("registrations/<int:pk>/", views.RegistrationPage.as_view(), name="registration"),
    path(
        "registrations/<int:pk>/edit/",
        form_views.RegistrationFormPage.as_view(),
        name="registration-edit",
    ),
    *views.RegistrationStep.routes("registrations/<int:pk>/", "registration", STEPS),
    path("apply/", entities.ApplyPage.as_view(), name="apply"),
    path("applications/", entities.ApplicationList.as_view(), name="applications"),
    path("applications/ours/", entities.OwnApplication.as_view(), name="application-own"),
    path("applications/<int:pk>/", entities.ApplicationPage.as_view(), name="application"),
    path(
        "applications/<int:pk>/edit/", entities.EditApplication.as_view(), name="application-edit"
    ),
    *entities.ApplicationStep.routes(
        "applications/<int:pk>/", "application", entity_steps.APPLICATION_STEPS
    ),
    path("designations/", entities.DesignationList.as_view(), name="designations"),
    path("designations/new/", entities.NewDesignation.as_view(), name="designation-new"),
    path("designations/<int:pk>/", entities.DesignationPage.as_view(), name="designation"),
    *entities.DesignationStep.routes(
        "designations/<int:pk>/", "designation", entity_steps.DESIGNATION_STEPS
    ),
    *record_routes(
        "networks/", "network", networks.NetworkList, networks.NetworkPage, networks.EditNetwork
    ),
    *networks.NetworkStep.routes("networks/<int:pk>/", "network", networks.STEPS),
    *record_routes(
        "tests/",
        "resource-test",
        tests.ResourceTestList,
        tests.ResourceTestPage,
        tests.EditResourceTest,
    ),
    *record_routes(
        "elements/", "element", elements.ElementList, elements.ElementPage, elements.EditElement
    ),
    *record_routes("dg-sites/", "dg-site", dg.SiteList, dg.SitePage, dg.EditSite),
]
endpoints = {
    "capacity-figures": capacity.FigureEndpoint,
    "resources": api.ResourceEndpoint,
    "registrations": api.RegistrationEndpoint,
    "settlement-points": api.SettlementPointEndpoint,
    "applications": entities_api.ApplicationEndpoint,
    "designations": entities_api.DesignationEndpoint,
    "private-use-networks": networks.NetworkEndpoint,
    "resource-tests": tests.ResourceTestEndpoint,
    "transmission-elements": elements.ElementEndpoint,
    "dg-sites": dg.SiteEndpoint,
}
