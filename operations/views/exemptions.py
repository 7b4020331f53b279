"""Wind exemptions, as pages."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from operations.filters import ExemptionFilters
from operations.forms import EXEMPTION_SECTIONS
from operations.models.frequency import ExemptionStatus, WindExemption
from operations.permissions import ATTEST, READ_SCORES
from operations.services import exemptions
from operations.steps.exemptions import GRANT, REFUSE
from operations.tables import ExemptionTable


class ExemptionList(ListPage):
    """The list of wind exemptions."""

    model = WindExemption
    table_class = ExemptionTable
    filterset_class = ExemptionFilters
    permission = READ_SCORES
    related = ("resource",)
    title = "Wind exemptions"
    lead = "For older wind generators that cannot provide Primary Frequency Response (8.5.1.3)."
    empty = "No exemptions have been requested. An owner requests one by submitting an attestation."
    buttons = [Button("Submit an attestation", "wind-exemption-new", ATTEST)]


class ExemptionPage(DetailPage):
    """The page of one wind exemption."""

    model = WindExemption
    permission = READ_SCORES
    sections = EXEMPTION_SECTIONS
    steps = (GRANT, REFUSE)
    summary_fields = "received_on decided_on"

    def context(self) -> dict[str, Any]:
        if not (due_on := self.record.due_on):
            return {}
        duty = "It must provide the response" if self.record.decided_on else "ERCOT must decide"
        return {"lead": f"{duty} by {due_on} (8.5.1.3)."}


class EditExemption(EditPage):
    """The form on which a wind generator's owner attests."""

    model = WindExemption
    permission = ATTEST
    sections = EXEMPTION_SECTIONS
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
    """The page that takes a step on one wind exemption."""

    model = WindExemption
    summary = "operations/exemption_summary.html"
