"""The list of Outages, the queue, and one Outage's page."""

import re
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core import text
from core.errors import InvalidInput, Refusal
from core.history import Difference, differences
from core.web import charts
from core.web.forms import Section, form_for
from core.web.lists import Filters, ListPage
from core.web.pages import Button, FormPage, RecordPage, StepPage
from outages import daily_limit, natures, neighbours, services
from outages.filters import OutageFilters, QueueFilters
from outages.impact import Impact, impact
from outages.intake import may_act_on
from outages.models import DETAILS, NatureOfWork, Outage
from outages.permissions import COORDINATE, REQUEST
from outages.rules.terms import SCHEDULED, UNFORESEEN, Status
from outages.steps import (
    APPROVE,
    CORRECT,
    REJECT,
    STEPS,
    SUBMIT,
    TAKE_BACK,
    CorrectionForm,
    WithdrawalForm,
)
from outages.tables import NatureTable, OutageTable, QueueTable
from registry.models import Registration

RELATED = ("resource", "element", "nature_of_work", "requester")
MOST_NEIGHBOURS = 12
ABOUT_A_CHANGE = (APPROVE, REJECT, TAKE_BACK)
NEW_BUTTON = Button("Submit an Outage", "outage-new", REQUEST)
TRIP_BUTTON = Button("Unit tripped", "outage-trip", REQUEST, "outline-danger", "zap-off")


def requested_differences(outage: Outage) -> list[Difference]:
    return differences(outage, outage.requested, DETAILS)


def margin_chart(found: Impact) -> charts.Chart | None:
    if not found.tightest:
        return None
    series = {
        "Margin with it": [hour.with_mw for hour in found.hours],
        "What it takes": [
            None if h.with_mw is None or h.without_mw is None else h.without_mw - h.with_mw
            for h in found.hours
        ],
    }
    return charts.by_hour("Margin, MW", series, [hour.hour_start for hour in found.hours])


class OutageList(ListPage):
    model, table_class, filterset_class = Outage, OutageTable, OutageFilters
    title = "Outages"
    buttons = [
        NEW_BUTTON,
        TRIP_BUTTON,
        Button("Natures of work", "natures", COORDINATE, "outline-secondary", "tags"),
    ]
    current_label = "Open and upcoming"
    lead = "The Outage Scheduler. Actual times replace planned ones. All times are Central."
    empty = (
        "No Outages yet. A Resource Entity, its QSE or a TSP submits them here or through the API."
    )

    def rows(self) -> Any:
        return super().rows().prefetch_related("nature_of_work")

    def current(self, rows: Any) -> Any:
        return rows.current(self.now).order_by("starts_at")


class Queue(ListPage):
    model, table_class, filterset_class = Outage, QueueTable, QueueFilters
    permission, template_name, title = COORDINATE, "outages/queue.html", "Outage queue"
    lead = (
        "Requests and changes that need a coordinator's decision, the most urgent first. "
        "The list refreshes itself."
    )
    empty = "The queue is empty. Requests made more than eight days out are accepted by rule."

    def rows(self) -> Any:
        return super().rows().waiting().order_by("answer_due_at")

    def context(self) -> dict[str, Any]:
        """What was selected and typed outlasts a refusal, and an expired sign-in."""
        sent = self.restored or self.request.POST
        self.table.ticked = set(sent.getlist("chosen"))
        return {"sent": sent}

    def post(self, request: HttpRequest) -> HttpResponse:
        form = BulkForm(request.POST)
        try:
            if not form.is_valid():
                raise InvalidInput(
                    {"outages": ["Select one or more Outages, and then Approve or Reject."]}
                )
            pairs = (each.split(":") for each in form.cleaned_data["chosen"])
            versions = {int(number): int(version) for number, version in pairs}
            decision, reason = form.cleaned_data["decision"], form.cleaned_data["reason"]
            decided = services.decide_together(
                versions, decision, reason=reason, actor=self.actor, now=self.now
            )
        except Refusal as refusal:
            self.extra_context = {"refusal": refusal.plainly}
            response = self.get(request)
            response.status_code = 400
            return response
        messages.success(
            request,
            f"{'Approved' if decision == 'approve' else 'Rejected'} "
            f"{text.count(len(decided), 'Outage')}.",
        )
        return redirect("outage-queue")


class ChosenField(forms.MultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        return bool(re.fullmatch(r"[0-9]{1,15}:[0-9]{1,9}", value))


class BulkForm(forms.Form):
    chosen = ChosenField()
    decision = forms.ChoiceField(choices=[("approve", "Approve"), ("reject", "Reject")])
    reason = forms.CharField(max_length=2000, required=False)


class OutagePage(RecordPage):
    model, related, steps = Outage, RELATED, STEPS
    template_name = "outages/outage.html"

    def context(self) -> dict[str, Any]:
        outage, asked = self.record, self.record.requested
        may_act = may_act_on(outage, self.actor, self.now)
        versions = Registration.objects.visible_to(self.actor).filter(resource=outage.resource)
        version = versions.in_force(outage.first_day).first() if outage.resource else None
        others = neighbours.overlapping(asked).visible_to(self.actor)
        at_station = neighbours.same_station(asked)
        found = (
            impact(asked, now=self.now, suggest=False)
            if outage.is_open and outage.resource
            else None
        )

        return {
            "may_change": may_act and outage.is_open,
            "may_extend": may_act
            and outage.status == Status.ACTIVE
            and outage.type not in UNFORESEEN,
            "may_copy": REQUEST.allows(self.actor) and may_act,
            "warnings": outage.current_warnings,
            "cleared_from": outage.cleared_from if _is_held_back(outage) else None,
            "registration": version,
            "hsl": version and version.seasonal_hsl(outage.first_day),
            "is_overdue": outage.is_overdue(self.now),
            "changes": requested_differences(outage),
            "impact": found,
            "chart": found and margin_chart(found),
            "excess": daily_limit.excess(outage) if outage.answer_due_at else "",
            "causes": outage.second_looks.filter(cleared_at=None, cause__status=Status.ACTIVE)
            if self.actor.is_ercot
            else (),
            "lists": {
                "Linked": self.rows().filter(Q(follows=outage) | Q(pk=outage.follows_id)),
                "In its group": outage.siblings(self.actor)[:MOST_NEIGHBOURS],
                "Also out at this station": others.filter(at_station)[:MOST_NEIGHBOURS],
                "Also out in this zone": others.filter(neighbours.same_zone(asked)).exclude(
                    at_station
                )[:MOST_NEIGHBOURS],
            },
        }


def _is_held_back(outage: Outage) -> bool:
    """Whether its decision allows less than its window does."""
    cleared_from = outage.cleared_from
    return bool(outage.status in SCHEDULED and cleared_from and cleared_from > outage.window[0])


class FittedForm(FormPage):
    """Fits a step's form to the Outage, before the step's page validates it."""

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = super().build_form(**bound)
        if isinstance(form, WithdrawalForm):
            form.offer_causes(self.record, now=self.now)
        if isinstance(form, CorrectionForm) and self.record.element_id:
            del form.fields["available_mw"]
        return form


class OutageStep(StepPage, FittedForm):
    model = Outage
    summary = "outages/summary.html"
    prompts = {"request-information": "Question", "note": "Note"}

    def context(self) -> dict[str, Any]:
        return super().context() | {
            "changes": requested_differences(self.record) if self.step in ABOUT_A_CHANGE else (),
            "warnings": self.record.current_warnings
            if self.step in (APPROVE, REJECT, SUBMIT)
            else (),
        }

    def initial(self) -> dict[str, Any]:
        if self.step is CORRECT:
            return {"actual_start": self.record.actual_start, "actual_end": self.record.actual_end}
        return {"planned_start": self.record.as_asked()["planned_start"]}

    def perform(self, values: dict[str, Any]) -> Any:
        if self.step is CORRECT and self.record.actual_end and not values["actual_end"]:
            values["is_still_out"] = True
        return super().perform(values)


class NatureFilters(Filters):
    searched = ("code", "name")


class NatureList(ListPage):
    model, table_class, filterset_class = NatureOfWork, NatureTable, NatureFilters
    title, lead = (
        "Natures of work",
        "The codes that an Outage request chooses from (3.1.6.2(1)(f)).",
    )
    buttons = [Button("Add or change a code", "nature-new", COORDINATE)]


class SaveNature(FormPage):
    permission, title, back = COORDINATE, "Add or change a nature of work", "natures"
    lead = "Entering an existing code changes it. To take one out of use, clear both boxes."
    form_class = form_for(
        NatureOfWork, [Section("", ["code", "name", "for_resources", "for_elements"])]
    )

    def perform(self, values: dict[str, Any]) -> str:
        self.announce(f"Saved {natures.save(actor=self.actor, now=self.now, **values)}.")
        return "natures"
