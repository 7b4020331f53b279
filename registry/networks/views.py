"""Private Use Networks, as pages and in the API."""

from typing import Any

import django_tables2 as tables

from core import market_time
from core.api.views import EditableEndpoint, step_action, writes_need
from core.steps import Step
from core.web import columns
from core.web.forms import Section, field_names
from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import AsOfFilters, AsOfForm, EditPage
from registry.cautions import Advisor
from registry.models import PrivateUseNetwork, Registration
from registry.networks import services
from registry.networks.curve import curve_of
from registry.obligations import Obligations
from registry.permissions import REGISTER, REVIEW
from registry.rules.obligations import network_data
from registry.warned import WarnedForm, WarnedPage, WarnedSerializer

SECTIONS = (
    Section("The network", ["name", "is_power_generation_company", "connections"]),
    Section("Equipment", ["equipment_owners", "equipment_operators", "transmission_elements"]),
    Section(
        "Load",
        ["least_load_mw", "most_load_mw"],
        "A network with only IGRs is exempt (3.10.7.3(2)(g)).",
    ),
    Section("Other", ["other_data"]),
)
CONFIRM = Step(
    "confirm",
    "Confirm as current",
    "Completes the annual update when nothing has changed (3.10.7.3(2)).",
    REGISTER,
    services.confirm,
    lambda network: True,
    tone="primary",
    is_theirs=PrivateUseNetwork.may_edit,
)
MARK_REVIEWED = Step(
    "review",
    "Mark as reviewed",
    "Records ERCOT's review of the modeling data (3.10.7.3(6)).",
    REVIEW,
    services.review,
    lambda network: not network.reviewed_at,
    tone="primary",
)
STEPS = (CONFIRM, MARK_REVIEWED)


class NetworkFilters(AsOfFilters):
    searched = ("name", "owner__name", "owner__code")


class NetworkTable(columns.Table):
    name = columns.Link("network")
    owner = tables.Column(order_by="owner__name")
    update_due_on = columns.When()
    reviewed_at = columns.When(default="Not yet")


class NetworkList(ListPage):
    model, table_class, filterset_class = PrivateUseNetwork, NetworkTable, NetworkFilters
    related, title = ("owner",), "Private Use Networks"
    lead = "Sites with their own generation and Load behind a tie to the grid (3.10.7.3)."
    empty = "No networks yet. Add one here, or name it in a unit's registration."
    buttons = [Button("Add a network", "network-new", REGISTER)]


class NetworkPage(WarnedPage):
    model, sections, steps = PrivateUseNetwork, SECTIONS, STEPS
    template_name, summary_fields = "registry/network.html", "owner update_due_on reviewed_at"

    def context(self) -> dict[str, Any]:
        day = AsOfForm(self.request.GET).day or market_time.operating_day(self.now)
        units = Registration.objects.visible_to(self.actor).in_force(day).order_by("code")
        units = units.filter(
            resource_entity=self.record.owner, private_use_network=self.record.name
        )
        obligations = Obligations(day)
        return {"units": [(u, network_data(obligations.facts(u)), curve_of(u)) for u in units]}


class EditNetwork(WarnedForm, EditPage):
    model, permission, sections, save = PrivateUseNetwork, REGISTER, SECTIONS, services.save
    title, back, fixed = "Add a Private Use Network", "networks", ("name",)


class NetworkStep(StepPage):
    model = PrivateUseNetwork
    summary = "parts/warnings.html"

    def context(self) -> dict[str, Any]:
        return super().context() | {"warnings": Advisor().of(self.record)}


class NetworkSerializer(WarnedSerializer):
    class Meta:
        model = PrivateUseNetwork
        fields = ("id", "owner", "update_due_on", "reviewed_at", *field_names(SECTIONS), "warnings")


class NetworkEndpoint(EditableEndpoint):
    """Private Use Networks (3.10.7.3). A unit joins one by naming it in its registration."""

    model, serializer_class, filterset_class = PrivateUseNetwork, NetworkSerializer, NetworkFilters
    related, save, permissions = ("owner",), services.save, writes_need(REGISTER)

    confirm = step_action(CONFIRM)
    review = step_action(MARK_REVIEWED)
