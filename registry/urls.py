"""The routes of the pages and endpoints of the registry."""

from django.urls import path, re_path

from core.web.records import record_routes
from registry.api import resources
from registry.api.capacity import FigureEndpoint
from registry.api.dg import SiteEndpoint
from registry.api.elements import ElementEndpoint
from registry.api.entities import ApplicationEndpoint, DesignationEndpoint
from registry.api.networks import NetworkEndpoint
from registry.api.resource_tests import ResourceTestEndpoint
from registry.steps.entities import APPLICATION_STEPS, DESIGNATION_STEPS
from registry.steps.registrations import STEPS
from registry.views import capacity, dg, elements, entities, networks, requests, resource_tests
from registry.views.resources import (
    RegistrationList,
    RegistrationPage,
    RegistrationStep,
    ResourceList,
    ResourcePage,
)

urlpatterns = [
    *record_routes(
        "capacity-figures/",
        "capacity-figure",
        capacity.FigureList,
        capacity.FigurePage,
        capacity.EditFigure,
    ),
    path("resources/", ResourceList.as_view(), name="resources"),
    re_path(
        rf"^resources/(?P<code>{resources.CODE_PATTERN})/$", ResourcePage.as_view(), name="resource"
    ),
    re_path(
        rf"^resources/(?P<code>{resources.CODE_PATTERN})/retire/$",
        requests.RetirePage.as_view(),
        name="resource-retire",
    ),
    path("registrations/", RegistrationList.as_view(), name="registrations"),
    path("registrations/new/", requests.RegistrationFormPage.as_view(), name="registration-new"),
    path("registrations/obligations/", requests.ObligationsPreview.as_view(), name="obligations"),
    path("registrations/<int:pk>/", RegistrationPage.as_view(), name="registration"),
    path(
        "registrations/<int:pk>/edit/",
        requests.RegistrationFormPage.as_view(),
        name="registration-edit",
    ),
    *RegistrationStep.routes("registrations/<int:pk>/", "registration", STEPS),
    path("apply/", entities.ApplyPage.as_view(), name="apply"),
    path("applications/", entities.ApplicationList.as_view(), name="applications"),
    path("applications/ours/", entities.OwnApplication.as_view(), name="application-own"),
    path("applications/<int:pk>/", entities.ApplicationPage.as_view(), name="application"),
    path(
        "applications/<int:pk>/edit/", entities.EditApplication.as_view(), name="application-edit"
    ),
    *entities.ApplicationStep.routes("applications/<int:pk>/", "application", APPLICATION_STEPS),
    path("designations/", entities.DesignationList.as_view(), name="designations"),
    path("designations/new/", entities.NewDesignation.as_view(), name="designation-new"),
    path("designations/<int:pk>/", entities.DesignationPage.as_view(), name="designation"),
    *entities.DesignationStep.routes("designations/<int:pk>/", "designation", DESIGNATION_STEPS),
    *record_routes(
        "networks/", "network", networks.NetworkList, networks.NetworkPage, networks.EditNetwork
    ),
    *networks.NetworkStep.routes("networks/<int:pk>/", "network", networks.STEPS),
    *record_routes(
        "tests/",
        "resource-test",
        resource_tests.ResourceTestList,
        resource_tests.ResourceTestPage,
        resource_tests.EditResourceTest,
    ),
    *record_routes(
        "elements/", "element", elements.ElementList, elements.ElementPage, elements.EditElement
    ),
    *record_routes("dg-sites/", "dg-site", dg.SiteList, dg.SitePage, dg.EditSite),
]
endpoints = {
    "capacity-figures": FigureEndpoint,
    "resources": resources.ResourceEndpoint,
    "registrations": resources.RegistrationEndpoint,
    "settlement-points": resources.SettlementPointEndpoint,
    "applications": ApplicationEndpoint,
    "designations": DesignationEndpoint,
    "private-use-networks": NetworkEndpoint,
    "resource-tests": ResourceTestEndpoint,
    "transmission-elements": ElementEndpoint,
    "dg-sites": SiteEndpoint,
}
