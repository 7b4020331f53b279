"""The form for a request or a change, and the check that runs beside it."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from core.errors import InvalidInput, Problems
from core.web.forms import InstantInput
from core.web.pages import FormPage
from outages import requests
from outages.forms import OutageForm
from outages.intake import BLANK
from outages.models import NatureOfWork, Outage
from outages.permissions import REQUEST
from outages.preview import preview
from outages.rules.terms import Status, Type
from registry.models import Resource

REPEAT = ("repeat_every_days", "occurrences")
STAND_IN_PHONES = {"primary_phone": "512-555-0100", "alternate_phone": "512-555-0100"}


class OutageFormPage(FormPage):
    """A new request, an extension of the Outage in `?extends=`, or a change."""

    model, permission = Outage, REQUEST
    template_name, back = "outages/form.html", "outages"

    @property
    def extended(self) -> Outage | None:
        number = self.asked("extends")
        return (
            self.rows().filter(pk=number).first()
            if number.isascii() and number.isdecimal()
            else None
        )

    def context(self) -> dict[str, Any]:
        if self.record:
            return {
                "title": f"Change {self.record}",
                "lead": "An accepted schedule stands until the change is decided.",
            }
        self.submit_label = "Submit"
        if self.extended:
            return {
                "title": f"Extend {self.extended}",
                "lead": "Describe the cause, and give the revised return date (3.1.4.6(1)).",
            }
        return {"title": "Submit an Outage"}

    def initial(self) -> dict[str, Any]:
        if self.record:
            return self.record.requested.details()
        if extended := self.extended:
            kept = ("resource", "element", "available_mw", "nature_of_work", *STAND_IN_PHONES)
            return {name: getattr(extended, name) for name in kept} | {
                "type": Type.UNAVOIDABLE_EXTENSION
            }
        earlier = self.rows().filter(requester=self.actor.organisation_id).order_by("-id")
        return {
            "resource": Resource.objects.visible_to(self.actor)
            .filter(code=self.asked("resource"))
            .first(),
            "type": Type.PLANNED,
            "available_mw": 0,
            **(earlier.values(*STAND_IN_PHONES).first() or {}),
        }

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = OutageForm(actor=self.actor, initial=self.initial(), **bound)
        if self.record:
            has_begun = self.record.status == Status.ACTIVE
            for name in (
                *REPEAT,
                *("type", "planned_start", "earliest_start", "actual_start") * has_begun,
            ):
                del form.fields[name]
            for name in form.fields.keys() & {"resource", "element"}:
                form.fields[name].disabled = True
        return form

    def check(self, values: dict[str, Any]) -> Problems:
        return Problems() if self.record else requests.check(values, actor=self.actor, now=self.now)

    def perform(self, values: dict[str, Any]) -> Outage:
        if self.record:
            return requests.change(self.record, values, actor=self.actor, now=self.now)
        if values["type"] == Type.UNAVOIDABLE_EXTENSION:
            values["follows"] = self.extended
        return requests.submit(
            values, draft="draft" in self.request.POST, actor=self.actor, now=self.now
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "HX-Request" not in request.headers:
            return super().post(request, *args, **kwargs)
        self.template_name = "outages/check.html"
        return self.render_to_response(self._check_as_it_stands(self.build_form(data=request.POST)))

    def _check_as_it_stands(self, form: forms.BaseForm) -> dict[str, Any]:
        """The phones and the nature of work change no answer, so the check does not wait for
        them.
        """
        form.is_valid()
        given = {name: value for name, value in form.cleaned_data.items() if name in BLANK}
        given = (
            {"nature_of_work": NatureOfWork(code="OT", for_elements=True)} | given | STAND_IN_PHONES
        )
        values = (
            requests.with_changes(self.record.requested.details(), given) if self.record else given
        )
        if not (
            values.get("planned_end")
            and values.get("type")
            and (values.get("resource") or values.get("element"))
        ):
            return {}
        try:
            found = preview(values, actor=self.actor, now=self.now, replacing=self.record)
        except InvalidInput as invalid:
            return {
                "problems": [
                    f"{form[name].label if name in form.fields else name}: {' '.join(said)}"
                    for name, said in invalid.problems.items()
                ]
            }
        typed = InstantInput().prepare_value
        windows = [
            (window, f"{typed(window.start)} {typed(window.end)}")
            for window in found.impact.windows
        ]
        return {"preview": found, "windows": windows, "lists": {"Overlaps": found.overlaps}}
