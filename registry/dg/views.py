"""DG sites, as pages and in the API."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet

from core import market_time
from core.api.views import EditableEndpoint
from core.files.services import UPLOAD_FILES
from core.web import columns
from core.web.forms import Section, field_names
from core.web.lists import ChoiceFilter, DayFilter, Filters, ListPage
from core.web.pages import Button
from core.web.records import EditPage
from registry.dg import services
from registry.filters import ZONE_CHOICES
from registry.models import DGSite
from registry.permissions import ADD_DG_SITES, KEEP_DG_SITES, READ_DG_SITES
from registry.warned import WarnedForm, WarnedPage, WarnedSerializer

RELATED = ("provider", "load_zone")
SECTIONS = (
    Section("The site", ["site", "load_zone", "capacity_kw", "fuel", "meter"]),
    Section("Service", ["in_service", "out_of_service", "resource"]),
)


class SiteFilters(Filters):
    searched = ("site", "meter", "provider__code")
    load_zone = ChoiceFilter("load_zone__code", choices=ZONE_CHOICES, label="Load Zone")
    above_kw = django_filters.NumberFilter("capacity_kw", "gt", label="Above, kW")
    as_of = DayFilter(label="In service on", method="in_service_on")

    def in_service_on(self, rows: Any, name: str, day: date) -> QuerySet:
        return rows.in_service_between(day, day)


class SiteTable(columns.Table):
    site = columns.Code(linkify=True)
    provider = columns.Code("DSP", accessor="provider__code")
    load_zone = columns.Code(order_by="load_zone__code")
    capacity_kw = columns.Figure()
    fuel = tables.Column()
    in_service = columns.When()
    out_of_service = columns.When()
    meter = columns.Code()


class SiteList(ListPage):
    model, table_class, filterset_class = DGSite, SiteTable, SiteFilters
    permission, related, title = READ_DG_SITES, RELATED, "DG sites"
    lead = (
        "Unregistered Distributed Generation, "
        "which the quarterly report sums by Load Zone (16.5(2))."
    )
    empty = "No sites yet. A DSP adds them one at a time, by file or through the API."
    buttons = [
        Button("Upload a file", "upload-new", UPLOAD_FILES, "outline-secondary", "upload"),
        Button("Add a site", "dg-site-new", ADD_DG_SITES),
    ]
    current_label = "In service or planned"

    def current(self, rows: Any) -> Any:
        return rows.in_service_between(market_time.operating_day(self.now), date.max)

    def export_rows(self, rows: QuerySet) -> Iterable[Sequence[Any]]:
        from registry.dg.layouts import site_rows  # Imports Polars, which must not precede a fork.

        return site_rows(rows.iterator(2000))


class SitePage(WarnedPage):
    model, permission, sections, summary_fields = DGSite, READ_DG_SITES, SECTIONS, "provider"


class EditSite(WarnedForm, EditPage):
    model, permission, sections, save = DGSite, KEEP_DG_SITES, SECTIONS, services.save
    title, back = "Add a DG site", "dg-sites"


class SiteSerializer(WarnedSerializer):
    class Meta:
        model = DGSite
        fields = ("id", "provider", *field_names(SECTIONS), "warnings")


class SiteEndpoint(EditableEndpoint):
    """A DSP's unregistered DG sites. Load many at once through `uploads`."""

    model, serializer_class, filterset_class = DGSite, SiteSerializer, SiteFilters
    related, save = RELATED, services.save
    permission, permissions = (
        READ_DG_SITES,
        {"create": ADD_DG_SITES, "partial_update": KEEP_DG_SITES},
    )
