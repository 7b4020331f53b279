"""The 12-month plan's page, and the list of COP differences."""

from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponse

from core import text
from core.permissions import UPLOAD_FILES
from core.tables.data import DataTable
from core.web.data_tables import exported, presented
from core.web.lists import EXPORTS, download
from core.web.pages import Button, FormPage, Page
from outages.models import OutagePlan
from outages.permissions import READ_PLANS, REQUEST
from outages.selectors import cop
from outages.selectors.outages import current_entries, left_out_of_latest
from outages.selectors.plan_duty import duties
from outages.services import plans

MAX_SUBMISSIONS_SHOWN = 10


class PlanPage(FormPage):
    """The plan's page. It takes "No changes this month", and cancels what a plan left out."""

    permission = READ_PLANS
    template_name = "outages/plan.html"
    title = "12-month Outage plan"
    lead = (
        "Each Resource Entity with a modeled Generation Resource updates its plan monthly "
        "(3.1.3.2(1))."
    )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (kind := self.asked("export")) in EXPORTS:
            from outages.layouts.plans import plan_rows

            return download("Outage plan", kind, plan_rows(current_entries(self.actor, self.now)))
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        sent = OutagePlan.objects.visible_to(self.actor).select_related(
            "submitted_by__organisation"
        )
        latest = sent.annotate(entries=Count("outages")).order_by("-submitted_at", "-id")
        return {
            "duties": duties(self.actor, now=self.now),
            "left_out": left_out_of_latest(self.actor, self.now),
            "may_submit": REQUEST.allows(self.actor),
            "submissions": latest[:MAX_SUBMISSIONS_SHOWN],
        }

    def perform(self, values: dict[str, Any]) -> str:
        if "cancel" in self.request.POST:
            numbers = self.request.POST.getlist("outage")
            count = plans.cancel_omitted(numbers, actor=self.actor, now=self.now)
            self.announce(f"Canceled {text.count(count, 'Outage')}.")
            return "plan"
        plans.confirm_no_changes(actor=self.actor, now=self.now)
        self.announce("You have confirmed that your plan has no changes this month.")
        return "plan"


class DifferencesPage(Page):
    """The hours in which a COP and the Outage Scheduler disagree."""

    permission = READ_PLANS
    template_name = "reports/report.html"
    title = "COP differences"
    lead = (
        "Hours of the next seven days in which a Current Operating Plan and the Outage "
        "Scheduler disagree."
    )
    buttons = [Button("Upload a COP", "upload-new", UPLOAD_FILES, icon="upload")]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        rows = [
            [each.resource, each.start, each.end, each.cop, each.scheduler]
            for each in cop.disagreements(self.actor, now=self.now)
        ]
        table = DataTable(
            "Differences", ["Resource", "From", "Until", "The COP says", "The Scheduler says"], rows
        )
        if (kind := self.asked("export")) in EXPORTS:
            return exported(self.title, [table], kind, "1")
        return self.render_to_response(self.get_context_data(tables=[presented(table)]))
