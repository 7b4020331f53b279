"""Frequency Measurable Events, as pages and in the API."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import django_tables2 as tables
from django.db.models import Q
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import market_time
from core.api.fields import DayField, ModelSerializer, QuantityField
from core.api.views import EditableEndpoint, step_action, writes_need
from core.steps import Step
from core.tables.data import Link, Table
from core.web import columns
from core.web.data_tables import chart_of, presented
from core.web.forms import Section, field_names
from core.web.lists import ChoiceFilter, ListPage
from core.web.pages import Button, StepPage
from core.web.records import AsOfFilters, DetailPage, EditPage
from operations import plots
from operations.frequency import services, units
from operations.models.frequency import (
    FREQUENCY_EVENT_STATUSES,
    FrequencyEvent,
    FrequencyEventStatus,
    UnitResponse,
)
from operations.permissions import OPERATE

SECTIONS = (Section("The event", ["began_at", "mw_change", "description"]),)
CONFIRM = Step(
    "confirm",
    "Confirm and score",
    "Posts the event, and scores each unit from the telemetry stored now (8.5.2). If frequency "
    "moved by over 0.05 Hz, the next 20 minutes are left out of GREDP (8.1.1.4.1(6)(a)).",
    OPERATE,
    services.confirm,
    lambda event: True,
    "primary",
)
DISMISS = Step(
    "dismiss",
    "Dismiss",
    "The event is then left out of every average, and excuses no GREDP interval.",
    OPERATE,
    services.dismiss,
    lambda event: event.status != FrequencyEventStatus.DISMISSED,
    "outline-danger",
    needs_reason=True,
)


class FrequencyEventFilters(AsOfFilters):
    searched = ("description",)
    status = ChoiceFilter(choices=FREQUENCY_EVENT_STATUSES, label="Status")


class FrequencyEventTable(columns.Table):
    began_at = columns.When(linkify=lambda record: reverse("frequency-event", args=[record.id]))
    status = columns.Status()
    hz_before = columns.Figure()
    hz_after = columns.Figure()
    mw_change = columns.Figure()
    description = tables.Column(orderable=False)


class FrequencyEventList(ListPage):
    model = FrequencyEvent
    table_class = FrequencyEventTable
    filterset_class = FrequencyEventFilters
    title = "Frequency Measurable Events"
    buttons = [Button("Enter an event", "frequency-event-new", OPERATE)]
    current_label = "Open and last 12 months"
    lead = (
        "Candidates are found as frequency is loaded. "
        "A loss of over 550 MW is entered by hand (2.1)."
    )
    empty = "There are no events yet. Candidates appear when an operator uploads system frequency."

    def current(self, rows: Any) -> Any:
        since = market_time.add_months(market_time.operating_day(self.now), -12)
        is_recent = Q(
            status=FrequencyEventStatus.CONFIRMED, began_at__gte=market_time.day_start(since)
        )
        return rows.filter(is_recent | Q(status=FrequencyEventStatus.CANDIDATE))


def response_table(responses: Iterable[UnitResponse]) -> Table:
    def link(each: UnitResponse) -> Link:
        return Link(
            each.resource.code,
            reverse(
                "report-unit-response",
                query={"event": each.event_id, "resource": each.resource.code},
            ),
        )

    rows = [
        [
            link(each),
            *(score and round(score, 3) for score in (each.initial, each.sustained)),
            each.note,
        ]
        for each in responses
    ]
    return Table(
        "Unit performance, where 1 is the expected response",
        ["Resource", "Initial", "Sustained", "Note"],
        rows,
    )


class FrequencyEventPage(DetailPage):
    model, sections, steps = FrequencyEvent, SECTIONS, (CONFIRM, DISMISS)
    summary_fields, template_name = "hz_before hz_after", "operations/frequency_event.html"

    def context(self) -> dict[str, Any]:
        span = units.span_of(self.record)
        responses = self.record.responses.visible_to(self.actor).select_related("resource")
        steps = [step for step in self.steps if step.is_offered(self.record, self.actor)]
        if self.record.status == FrequencyEventStatus.CONFIRMED:
            again = replace(CONFIRM, label="Score again", tone="outline-secondary")
            steps = [again if step is CONFIRM else step for step in steps]
        return {
            "steps": steps,
            "chart": chart_of(
                plots.over_time("Frequency, Hz", span, {"Hz": span.frequency()}, every=2)
            ),
            "table": presented(response_table(responses)),
        }


class EditFrequencyEvent(EditPage):
    model, permission, sections, save = FrequencyEvent, OPERATE, SECTIONS, services.save
    title, back = "Enter a frequency event", "frequency-events"
    to_the_second = ("began_at",)


class FrequencyEventStep(StepPage):
    model = FrequencyEvent


class FrequencyEventSerializer(ModelSerializer):
    post_by = DayField(read_only=True)
    system_response = QuantityField(
        18, 1, read_only=True, allow_null=True, help_text="MW for each 0.1 Hz."
    )

    class Meta:
        model = FrequencyEvent
        fields = (
            "id",
            "status",
            *field_names(SECTIONS),
            "hz_before",
            "hz_after",
            "post_by",
            "system_response",
        )


class UnitResponseSerializer(ModelSerializer):
    class Meta:
        model = UnitResponse
        fields = ("resource", "initial", "sustained", "note")


class FrequencyEventEndpoint(EditableEndpoint):
    """Frequency Measurable Events. Only ERCOT sees the candidates."""

    model, serializer_class, filterset_class = (
        FrequencyEvent,
        FrequencyEventSerializer,
        FrequencyEventFilters,
    )
    save, permissions = services.save, writes_need(OPERATE)
    confirm, dismiss = step_action(CONFIRM), step_action(DISMISS)

    @extend_schema(responses=UnitResponseSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def responses(self, request: Request, pk: str) -> Response:
        """List your units' responses to an event, as actual over expected."""
        return self.paged(
            self.get_object().responses.visible_to(self.actor).select_related("resource"),
            UnitResponseSerializer,
        )
