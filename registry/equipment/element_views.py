"""Transmission Elements, as pages and in the API."""

from typing import Any

import django_tables2 as tables

from core import market_time
from core.api.views import EditableEndpoint, writes_need
from core.web import columns
from core.web.forms import Section, field_names
from core.web.lists import ChoiceFilter, ListPage
from core.web.pages import Button
from core.web.records import AsOfFilters, EditPage
from registry.equipment import services
from registry.models import TransmissionElement
from registry.models.equipment import ELEMENT_KINDS, ElementKind
from registry.permissions import KEEP_ELEMENTS, READ_ELEMENTS
from registry.warned import WarnedForm, WarnedPage, WarnedSerializer

SECTIONS = (
    Section("The element", ["code", "kind", "voltage_kv", "is_high_impact"]),
    Section("Location", ["station", "to_station", "forecast_zone"]),
    Section("Service", ["in_service", "out_of_service"]),
)


class ElementFilters(AsOfFilters):
    searched = ("code", "station", "to_station", "owner__name")
    kind = ChoiceFilter(choices=ELEMENT_KINDS, label="Kind")


class ElementTable(columns.Table):
    code = columns.Link("element")
    kind = tables.Column()
    voltage_kv = columns.Figure()
    station = columns.Code()
    to_station = columns.Code()
    forecast_zone = tables.Column()
    owner = tables.Column(order_by="owner__name")


class ElementList(ListPage):
    model, table_class, filterset_class = TransmissionElement, ElementTable, ElementFilters
    permission, related, title = READ_ELEMENTS, ("owner",), "Transmission Elements"
    lead = "The lines, transformers and switches for which a TSP schedules Outages."
    empty = "No elements yet. A TSP registers its own."
    buttons = [Button("Register an element", "element-new", KEEP_ELEMENTS)]
    current_label = "Not retired"

    def current(self, rows: Any) -> Any:
        return rows.exclude(out_of_service__lte=market_time.operating_day(self.now))


class ElementPage(WarnedPage):
    model, permission, sections, summary_fields = (
        TransmissionElement,
        READ_ELEMENTS,
        SECTIONS,
        "owner",
    )


class EditElement(WarnedForm, EditPage):
    model, permission, sections, save = (
        TransmissionElement,
        KEEP_ELEMENTS,
        SECTIONS,
        services.save_element,
    )
    title, back = "Register a Transmission Element", "elements"
    needed = {"to_station": ("kind", [ElementKind.LINE])}


class ElementSerializer(WarnedSerializer):
    class Meta:
        model = TransmissionElement
        fields = ("id", "owner", *field_names(SECTIONS), "warnings")
        extra_kwargs: dict[str, dict[str, list]] = {"code": {"validators": []}}


class ElementEndpoint(EditableEndpoint):
    """A TSP's Transmission Elements."""

    model, serializer_class, filterset_class = (
        TransmissionElement,
        ElementSerializer,
        ElementFilters,
    )
    related, save = ("owner",), services.save_element
    permission, permissions = READ_ELEMENTS, writes_need(KEEP_ELEMENTS)
