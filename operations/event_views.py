"""The log of grid events, as pages and in the API."""

from datetime import timedelta
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Q

from core import text
from core.api.fields import InstantField, ModelSerializer
from core.api.views import EditableEndpoint, step_action, writes_need
from core.steps import ReasonForm, ReasonSerializer, Step
from core.web import columns
from core.web.forms import InstantInput, Section, field_names
from core.web.lists import ChoiceFilter, CodeFilter, ListPage
from core.web.pages import Button, StepPage
from core.web.records import AsOfFilters, DetailPage, EditPage
from operations import events
from operations.models.events import EVENT_KINDS, EventKind, GridEvent
from operations.permissions import REPORT_EVENTS

SECTIONS = (
    Section("What happened", ["kind", "began_at", "ended_at", "description", "is_void"]),
    Section(
        "Who is affected",
        ["qse", "resource", "mw", "load_mw"],
        "Abnormal operations logged for a QSE excuse every one of its Resources. To excuse only "
        "its DSR Portfolio, choose the recalculation as the kind.",
    ),
)


class EndEventForm(ReasonForm):
    ended_at = InstantInput(label="Ended or recalled", required=False, help_text="Now, if empty.")
    field_order = ["ended_at"]


class EndEventSerializer(ReasonSerializer):
    ended_at = InstantField(required=False, allow_null=True, help_text="Now, if left out.")


END = Step(
    "end",
    "End or recall",
    "Records when the event ended.",
    REPORT_EVENTS,
    events.end,
    lambda event: not event.ended_at,
    "primary",
    form=EndEventForm,
    serializer=EndEventSerializer,
    is_theirs=GridEvent.may_edit,
)


class EventFilters(AsOfFilters):
    searched = ("description", "resource__code", "qse__code")
    kind = ChoiceFilter(choices=EVENT_KINDS, label="Kind")
    resource = CodeFilter("resource__code", label="Resource")


class EventTable(columns.Table):
    kind = columns.Link("grid-event")
    began_at = columns.When()
    ended_at = columns.When()
    qse = columns.Code("QSE", accessor="qse__code")
    resource = columns.Code(order_by="resource__code")
    mw = columns.Figure()
    description = tables.Column(orderable=False)
    is_void = columns.Typed("In error")


class EventList(ListPage):
    model = GridEvent
    table_class = EventTable
    filterset_class = EventFilters
    related = ("qse", "resource")
    title = "Grid events"
    current_label = "Open and last 7 days"
    lead = "Performance scores and the settlement exemptions read this log."
    empty = "No grid events have been logged."
    buttons = [Button("Log an event", "grid-event-new", REPORT_EVENTS)]

    def current(self, rows: Any) -> Any:
        since = self.now - timedelta(days=7)
        is_open = Q(ended_at=None) & ~Q(kind=EventKind.DISTURBANCE)
        return rows.filter(is_open | Q(began_at__gte=since) | Q(ended_at__gte=since), is_void=False)


class EventPage(DetailPage):
    model = GridEvent
    sections = SECTIONS
    steps = (END,)

    def context(self) -> dict[str, Any]:
        if not GridEvent.objects.unended().filter(pk=self.record.pk).exists():
            return {}
        return {"lead": events.standing_of(self.record, self.now)}


class EditEvent(EditPage):
    model = GridEvent
    permission = REPORT_EVENTS
    sections = SECTIONS
    save = events.save
    title = "Log a grid event"
    back = "grid-events"
    needed = {
        "resource": ("kind", events.OF_A_RESOURCE),
        "qse": ("kind", [EventKind.DSR_RECALCULATION]),
    }
    to_the_second = ("began_at", "ended_at")


class EventStep(StepPage):
    model = GridEvent
    prompts = {"end": "Note"}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = super().build_form(**bound)
        # Ending a forgotten event "now" would excuse all the time since.
        if self.record.upgraded_at or self.record.has_lapsed(self.now):
            field = form.fields["ended_at"]
            field.required = True
            field.help_text = (
                f"It began at {text.when(self.record.began_at)}. Enter when it really ended."
            )
        return form


class GridEventSerializer(ModelSerializer):
    class Meta:
        model = GridEvent
        fields = ("id", *field_names(SECTIONS))


class EventEndpoint(EditableEndpoint):
    """Emergencies, deployments and other periods that scores and settlement allow for."""

    model, serializer_class, filterset_class = GridEvent, GridEventSerializer, EventFilters
    related, save, permissions = ("qse", "resource"), events.save, writes_need(REPORT_EVENTS)
    end = step_action(END)
