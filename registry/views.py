from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse

from core import market_time
from core.errors import Problems
from core.history import differences
from core.web.lists import ListPage
from core.web.pages import Button, FormPage, Page, RecordPage, StepPage
from core.web.records import AsOfForm
from registry import services
from registry.conflicts import split_disagreements
from registry.filters import RegistrationFilters, ResourceFilters
from registry.forms import SECTIONS, RegistrationForm
from registry.models import Registration, ResourceTest
from registry.models.resources import DETAILS
from registry.networks.curve import curve_of
from registry.obligations import Obligations, of_request, preview
from registry.permissions import REGISTER
from registry.steps import STEPS
from registry.tables import RegistrationTable, ResourceTable
from registry.versions import RELATED

REGISTER_BUTTON = Button("Register a Resource", "registration-new", REGISTER)


class ResourceList(ListPage):
    model, table_class, filterset_class = Registration, ResourceTable, ResourceFilters
    related = RELATED
    title = "Resources"
    lead = "What is registered today, or on any other day."
    empty = "No Resource is in force. One appears here once a registrar has approved it."
    buttons = [REGISTER_BUTTON]

    def rows(self) -> Any:
        return super().rows().order_by("code")

    def export_rows(self, rows: QuerySet) -> Iterable[Sequence[Any]]:
        from registry.layouts import resource_rows  # Imports Polars, which must not precede a fork.

        return resource_rows(rows)


class ResourcePage(Page):
    model, related, template_name = Registration, RELATED, "registry/resource.html"

    def context(self) -> dict[str, Any]:
        form = AsOfForm(self.request.GET)
        asked = form.day
        day = asked or market_time.operating_day(self.now)
        versions = list(
            self.rows().live().filter(code=self.kwargs["code"]).order_by("effective_from")
        )
        version = next((each for each in versions if each.covers(day)), None)
        # A former QSE can look back by naming a day, but the Resource is no longer its own.
        if not versions or (not asked and (versions[-1].effective_to or date.max) <= day):
            raise Http404
        latest = versions[-1]
        owns = latest.resource_entity_id == self.actor.organisation_id and not latest.effective_to
        return {
            "title": self.kwargs["code"],
            "filters": form,
            "day": day,
            "record": version,
            "versions": versions[::-1],
            "sections": SECTIONS,
            "obligations": Obligations(day).of(version) if version else [],
            "curve": version and curve_of(version),
            "tests": ResourceTest.objects.visible_to(self.actor).filter(
                resource=latest.resource_id
            )[:5],
            "disagreeing": version and split_disagreements(version.split_shares, version.code, day),
            "may_change": owns and REGISTER.allows(self.actor),
            "may_act": version and version.is_run_by(self.actor) and self.actor.role != "viewer",
        }


class RegistrationList(ListPage):
    model, table_class, filterset_class = Registration, RegistrationTable, RegistrationFilters
    related = RELATED
    title = "Registration requests"
    lead = "Requests to register or change a Resource (16.5)."
    empty = "No requests yet. A Resource Entity starts one with Register a Resource."
    buttons = [REGISTER_BUTTON]

    def rows(self) -> Any:
        return super().rows().filter(is_migrated=False)


def _changes(record: Registration, visible: QuerySet) -> Any:
    base = record.based_on
    if base and visible.filter(pk=base.pk).exists():
        return differences(base, record, DETAILS)
    return None


class RegistrationPage(RecordPage):
    model, steps, template_name = Registration, STEPS, "registry/registration.html"

    def context(self) -> dict[str, Any]:
        record = self.record
        return {
            "sections": SECTIONS,
            "changes": _changes(record, self.rows()),
            "may_edit": record.may_edit(self.actor),
            "lacking": services.outstanding(record) if record.is_open else [],
            "obligations": of_request(record),
            "curve": curve_of(record),
            "is_backdated": record.effective_from < market_time.operating_day(self.now),
        }


class RegistrationStep(StepPage):
    model, summary = Registration, "registry/summary.html"

    def context(self) -> dict[str, Any]:
        return super().context() | {"changes": _changes(self.record, self.rows())}


class RegistrationFormPage(FormPage):
    """A new request, a change to the Resource in `?code=`, or an edit of an open request."""

    model, permission, form_class = Registration, REGISTER, RegistrationForm
    template_name = "registry/form.html"
    submit_label, back = "Submit for review", "registrations"
    lead = "A registrar reviews the request. Nothing takes effect until it is approved."

    @cached_property
    def base(self) -> Registration | None:
        code = self.asked("code")
        return self.record or services.current_version(code, actor=self.actor, now=self.now)

    def context(self) -> dict[str, Any]:
        return {"title": f"Change {self.base}" if self.base else "Register a Resource"}

    def initial(self) -> dict[str, Any]:
        start = self.record.effective_from if self.record else market_time.operating_day(self.now)
        if self.base:
            return self.base.details() | {"effective_from": start}
        return services.with_defaults({}, actor=self.actor, now=self.now) | {"pricing": ""}

    def check(self, values: dict[str, Any]) -> Problems:
        return services.check(values, actor=self.actor, request=self.record)

    def perform(self, values: dict[str, Any]) -> Registration:
        how: dict[str, Any] = {"actor": self.actor, "now": self.now}
        how["submit"] = "draft" not in self.request.POST
        if self.record:
            registration = services.revise(self.record, values, **how)
        else:
            registration = services.request(values, **how)
        self.announce(registration.change_note)
        return registration


class ObligationsPreview(Page):
    """Answers for the form as it stands, however unfinished."""

    permission, template_name = REGISTER, "registry/obligations.html"

    def post(self, request: HttpRequest) -> HttpResponse:
        form = RegistrationForm(request.POST)
        form.is_valid()
        answers = preview(form.cleaned_data, self.actor.organisation)
        return self.render_to_response({"obligations": answers})
