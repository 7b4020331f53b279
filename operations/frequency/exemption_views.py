"""Wind exemptions, as pages and in the API."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from core.api.fields import DayField, ModelSerializer
from core.api.views import EditableEndpoint, step_action, writes_need
from core.steps import Step
from core.web import columns
from core.web.forms import Section, field_names
from core.web.lists import ChoiceFilter, Filters, ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from operations.frequency import exemptions
from operations.models.frequency import EXEMPTION_STATUSES, ExemptionStatus, WindExemption
from operations.permissions import ATTEST, OPERATE, READ_SCORES

SECTIONS = (
    Section(
        "The attestation",
        ["resource", "agreement_signed_on", "explanation"],
        "For a wind generator whose Standard Generation Interconnection Agreement (SGIA) "
        "was executed by January 1, 2010 (8.5.1.3).",
    ),
)
GRANT = Step(
    "grant",
    "Grant",
    "The exemption is permanent. Name any other measures that you require.",
    OPERATE,
    exemptions.grant,
    lambda each: not each.decided_on,
    "primary",
    needs_reason=True,
)
REFUSE = Step(
    "refuse",
    "Refuse",
    "The WGR then has 24 months to provide the response.",
    OPERATE,
    exemptions.refuse,
    lambda each: not each.decided_on,
    "outline-danger",
    needs_reason=True,
)


class ExemptionFilters(Filters):
    searched = ("resource__code",)
    status = ChoiceFilter(choices=EXEMPTION_STATUSES, label="Status")


class ExemptionTable(columns.Table):
    resource = columns.Link("wind-exemption", order_by="resource__code")
    status = columns.Status()
    received_on = columns.When()
    decided_on = columns.When()
    due_on = columns.When("Decision or retrofit due", orderable=False)


class ExemptionList(ListPage):
    model, table_class, filterset_class = WindExemption, ExemptionTable, ExemptionFilters
    permission, related, title = READ_SCORES, ("resource",), "Wind exemptions"
    lead = "For older wind generators that cannot provide Primary Frequency Response (8.5.1.3)."
    empty = "No exemptions have been requested. An owner requests one by submitting an attestation."
    buttons = [Button("Submit an attestation", "wind-exemption-new", ATTEST)]


class ExemptionPage(DetailPage):
    model, permission, sections, steps = WindExemption, READ_SCORES, SECTIONS, (GRANT, REFUSE)
    summary_fields = "received_on decided_on"

    def context(self) -> dict[str, Any]:
        if not (due_on := self.record.due_on):
            return {}
        duty = "It must provide the response" if self.record.decided_on else "ERCOT must decide"
        return {"lead": f"{duty} by {due_on} (8.5.1.3)."}


class EditExemption(EditPage):
    model = WindExemption
    permission = ATTEST
    sections = SECTIONS
    save = exemptions.save
    title = "Attest that a retrofit is infeasible"
    back = "wind-exemptions"
    summary = "operations/refused_exemptions.html"

    def refusals(self) -> QuerySet[WindExemption]:
        """The refusals that a new attestation may answer: the last word on each wind generator."""
        later = WindExemption.objects.filter(resource=OuterRef("resource"), pk__gt=OuterRef("pk"))
        refused = WindExemption.objects.visible_to(self.actor).filter(
            status=ExemptionStatus.REFUSED
        )
        if self.record:
            return refused.filter(resource=self.record.resource)[:1]
        return refused.exclude(Exists(later)).select_related("resource")[:5]


class ExemptionStep(StepPage):
    model, summary = WindExemption, "operations/exemption_summary.html"


class WindExemptionSerializer(ModelSerializer):
    due_on = DayField(
        read_only=True,
        allow_null=True,
        help_text="Of ERCOT's decision, or after a refusal of the retrofit.",
    )

    class Meta:
        model = WindExemption
        fields = ("id", "status", *field_names(SECTIONS), "received_on", "decided_on", "due_on")


class ExemptionEndpoint(EditableEndpoint):
    """Wind generators' exemptions from Primary Frequency Response (8.5.1.3)."""

    model, serializer_class, filterset_class = (
        WindExemption,
        WindExemptionSerializer,
        ExemptionFilters,
    )
    related, save = ("resource",), exemptions.save
    permission, permissions = READ_SCORES, writes_need(ATTEST)
    grant, refuse = step_action(GRANT), step_action(REFUSE)
