"""Tests of Resources, as pages and in the API."""

from typing import Any

import django_tables2 as tables

from core.api.views import EditableEndpoint, writes_need
from core.web import columns
from core.web.forms import Section, field_names
from core.web.lists import ChoiceFilter, CodeFilter, ListPage
from core.web.pages import Button
from core.web.records import AsOfFilters, EditPage
from registry.equipment import services
from registry.models import Resource, ResourceTest
from registry.models.equipment import TEST_KINDS
from registry.permissions import REGISTER
from registry.warned import WarnedForm, WarnedPage, WarnedSerializer

SECTIONS = (
    Section("The test", ["resource", "kind", "tested_on", "is_void"]),
    Section(
        "Capability",
        ["net_mw"],
        "Derates are measured against this, if it is under the HSL (3.1.4.8).",
        ("kind", ["capability"]),
    ),
    Section(
        "Governor",
        ["droop", "dead_band_hz"],
        "The connected TSP sees these results (8.5.1.2).",
        ("kind", ["governor"]),
    ),
)


class ResourceTestFilters(AsOfFilters):
    searched = ("resource__code",)
    resource = CodeFilter("resource__code", label="Resource")
    kind = ChoiceFilter(choices=TEST_KINDS, label="Test")


class ResourceTestTable(columns.Table):
    resource = columns.Link("resource-test", order_by="resource__code")
    kind = tables.Column()
    tested_on = columns.When()
    net_mw = columns.Figure("Capability, MW")
    droop = columns.Figure("Droop")
    dead_band_hz = columns.Figure("Dead-band, Hz")
    is_void = columns.Typed("Void")


class ResourceTestList(ListPage):
    model, table_class, filterset_class = ResourceTest, ResourceTestTable, ResourceTestFilters
    related, title = ("resource",), "Tests"
    lead = "Seasonal Net Dependable Capability tests (3.1.4.8) and Governor tests (8.5.1.2)."
    empty = "No tests yet. A Resource Entity reports each one here."
    buttons = [Button("Report a test", "resource-test-new", REGISTER)]
    current_label = "Not void"

    def current(self, rows: Any) -> Any:
        return rows.filter(is_void=False)


class ResourceTestPage(WarnedPage):
    model, sections = ResourceTest, SECTIONS


class EditResourceTest(WarnedForm, EditPage):
    model, permission, sections, save = ResourceTest, REGISTER, SECTIONS, services.save_test
    title, back = "Report a test", "resource-tests"
    needed = {
        field: ("kind", [kind]) for kind, fields in services.MEASURED.items() for field in fields
    }

    def initial(self) -> dict[str, Any]:
        named = Resource.objects.visible_to(self.actor).filter(code=self.asked("resource"))
        return {"resource": named.first()} | super().initial()


class ResourceTestSerializer(WarnedSerializer):
    class Meta:
        model = ResourceTest
        fields = ("id", *field_names(SECTIONS), "warnings")


class ResourceTestEndpoint(EditableEndpoint):
    """Net Dependable Capability tests and Governor tests."""

    model, serializer_class, filterset_class = (
        ResourceTest,
        ResourceTestSerializer,
        ResourceTestFilters,
    )
    related, save, permissions = ("resource",), services.save_test, writes_need(REGISTER)
