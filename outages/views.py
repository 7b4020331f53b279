from typing import Any

from django import forms

from core.errors import Problems
from core.history import differences
from core.web.lists import ListPage
from core.web.pages import Button, FormPage, RecordPage, StepPage
from outages import intake
from outages.filters import OutageFilters, QueueFilters
from outages.forms import OutageForm
from outages.models import DETAILS, Outage
from outages.permissions import COORDINATE, REQUEST
from outages.rules.terms import UNFORESEEN, Status, Type
from outages.steps import STEPS
from outages.tables import OutageTable, QueueTable
from registry.models import Registration, Resource

RELATED = ("resource", "nature_of_work", "requester")


def requested_differences(outage: Outage) -> list[Any]:
    return differences(outage, outage.preview(outage.requested_details()), DETAILS)


class OutageList(ListPage):
    model, table_class, filterset_class = Outage, OutageTable, OutageFilters
    related = RELATED
    title = "Outages"
    lead = "The Outage Scheduler. Actual times replace planned ones. All times are Central."
    empty = "No Outages yet. A Resource Entity or its QSE submits them here or through the API."
    buttons = [Button("Submit an Outage", "outage-new", REQUEST)]


class Queue(ListPage):
    model, table_class, filterset_class = Outage, QueueTable, QueueFilters
    permission, related = COORDINATE, RELATED
    title = "Outage queue"
    lead = "Requests and changes that wait for a coordinator, the most urgent first."
    empty = "Nothing waits. Requests made more than eight days out are accepted by rule."

    def rows(self) -> Any:
        return super().rows().waiting().order_by("answer_due_at")


class OutagePage(RecordPage):
    model, related, steps = Outage, RELATED, STEPS
    template_name = "outages/outage.html"

    def context(self) -> dict[str, Any]:
        outage = self.record
        may_act = intake.may_act_on(outage, self.actor, self.now)
        versions = Registration.objects.visible_to(self.actor).filter(resource=outage.resource)
        version = versions.in_force(outage.first_day).first()
        return {
            "may_change": may_act and outage.is_open,
            "steps": [
                step
                for step in self.steps
                if step.is_offered(outage, self.actor)
                and (may_act or step.permission is not REQUEST)
            ],
            "registration": version,
            "hsl": version and version.seasonal_hsl(outage.first_day),
            "is_overdue": outage.is_overdue(self.now),
            "changes": requested_differences(outage),
        }


class OutageStep(StepPage):
    model, summary = Outage, "outages/summary.html"

    def context(self) -> dict[str, Any]:
        return super().context() | {"changes": requested_differences(self.record)}


class OutageFormPage(FormPage):
    model, permission = Outage, REQUEST
    template_name = "outages/form.html"
    back = "outages"

    def context(self) -> dict[str, Any]:
        if not self.record:
            self.submit_label = "Submit"
            return {"title": "Submit an Outage"}
        lead = "An accepted schedule stands until the change is decided."
        return {"title": f"Change {self.record}", "lead": lead}

    def initial(self) -> dict[str, Any]:
        if self.record:
            return self.record.details() | self.record.requested_details()
        code = self.asked("resource")
        phones = self.rows().filter(requester=self.actor.organisation_id).order_by("-id")
        return {
            "resource": Resource.objects.visible_to(self.actor).filter(code=code).first(),
            "type": Type.PLANNED,
            "available_mw": 0,
            **(phones.values("primary_phone", "alternate_phone").first() or {}),
        }

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = OutageForm(actor=self.actor, initial=self.initial(), **bound)
        if self.record:
            form.fields["resource"].disabled = True
            if self.record.status == Status.ACTIVE:
                for name in ("type", "planned_start", "earliest_start", "actual_start"):
                    del form.fields[name]
        return form

    def check(self, values: dict[str, Any]) -> Problems:
        return Problems() if self.record else intake.check(values, actor=self.actor, now=self.now)

    def perform(self, values: dict[str, Any]) -> Outage:
        if values.get("type") not in UNFORESEEN:
            values.pop("actual_start", None)
        if self.record:
            outage = intake.change(self.record, values, actor=self.actor, now=self.now)
        else:
            draft = "draft" in self.request.POST
            outage = intake.submit(values, draft=draft, actor=self.actor, now=self.now)
        return outage
