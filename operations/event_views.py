"""The log of grid events, as pages and in the API."""

import django_tables2 as tables

from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, step_action, writes_need
from core.steps import Step
from core.web import columns
from core.web.forms import Section, field_names
from core.web.lists import ChoiceFilter, CodeFilter, ListPage
from core.web.pages import Button, StepPage
from core.web.records import AsOfFilters, DetailPage, EditPage
from operations import events
from operations.models.events import EVENT_KINDS, GridEvent
from operations.permissions import REPORT_EVENTS

SECTIONS = (
    Section("What happened", ["kind", "began_at", "ended_at", "description", "is_void"]),
    Section("To whom", ["qse", "resource", "mw", "load_mw"]),
)
END = Step(
    "end",
    "End or recall",
    "Records that it ended now.",
    REPORT_EVENTS,
    events.end,
    lambda event: not event.ended_at,
    "primary",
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
    model, table_class, filterset_class = GridEvent, EventTable, EventFilters
    related, title = ("qse", "resource"), "Grid events"
    lead = "Performance scores and the settlement exemptions read this log."
    empty = "Nothing is logged."
    buttons = [Button("Log an event", "grid-event-new", REPORT_EVENTS)]


class EventPage(DetailPage):
    model, sections, steps = GridEvent, SECTIONS, (END,)


class EditEvent(EditPage):
    model, permission, sections, save = GridEvent, REPORT_EVENTS, SECTIONS, events.save
    title, back = "Log a grid event", "grid-events"
    to_the_second = ("began_at", "ended_at")


class EventStep(StepPage):
    model = GridEvent


class GridEventSerializer(ModelSerializer):
    class Meta:
        model = GridEvent
        fields = ("id", *field_names(SECTIONS))


class EventEndpoint(EditableEndpoint):
    """Emergencies, deployments and other periods that scores and settlement allow for."""

    model, serializer_class, filterset_class = GridEvent, GridEventSerializer, EventFilters
    related, save, permissions = ("qse", "resource"), events.save, writes_need(REPORT_EVENTS)
    end = step_action(END)
