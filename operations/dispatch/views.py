"""Dispatch Instructions, as pages and in the API."""

from datetime import timedelta
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Q
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import InstantField, ModelSerializer
from core.api.views import TrackedEndpoint, step_action
from core.web import columns
from core.web.forms import Needed, Section, field_names, form_for
from core.web.lists import ChoiceFilter, CodeFilter, Filters, ListPage
from core.web.pages import Button, FormPage, RecordPage, StepPage
from operations.dispatch import services, steps
from operations.models.instructions import (
    INSTRUCTION_STATUSES,
    OPEN,
    Instruction,
    InstructionStatus,
)
from operations.permissions import OPERATE, READ_REAL_TIME
from operations.rules.dispatch import TO_A_LEVEL, Action

SECTIONS = (
    Section(
        "What",
        [
            "resource",
            "element",
            "action",
            "detail",
            "current_state",
            "target_mw",
            "target_state",
            "stays_on_line",
            "information",
        ],
    ),
    Section("When", ["begin_at", "complete_by", "is_verbal"]),
    Section(
        "The call",
        ["notified_at", "receiving_operator", "repeat_back"],
        when=("is_verbal", ["true"]),
    ),
    Section(
        "Justification, where the Protocols require one",
        [
            "test_exception",
            "remedies_exhausted",
            "is_imminent_threat",
            "is_only_relief",
            "lsl_mw",
            "replaces",
        ],
    ),
)
NEEDED: Needed = {
    "resource": ("element", [""]),
    "target_mw": ("action", TO_A_LEVEL),
    "detail": ("action", [Action.OTHER]),
    "receiving_operator": ("is_verbal", ["true"]),
    "repeat_back": ("is_verbal", ["true"]),
}
RELATED = ("resource", "element", "recipient", "issued_by")
ISSUE_BUTTON = Button("Issue an instruction", "instruction-new", OPERATE, icon="megaphone")


class InstructionFilters(Filters):
    searched = ("resource__code", "element__code", "recipient__code", "detail")
    status = ChoiceFilter(choices=INSTRUCTION_STATUSES, label="Status")
    resource = CodeFilter("resource__code", label="Resource")


class InstructionTable(columns.Table):
    code = columns.Code("Reference", linkify=True, order_by="id")
    status = columns.Status()
    summary = tables.Column("Instruction", orderable=False)
    recipient = columns.Code("Recipient", accessor="recipient__code")
    notified_at = columns.When()
    complete_by = columns.When()
    acknowledged_by = tables.Column()


class InstructionList(ListPage):
    model = Instruction
    table_class = InstructionTable
    filterset_class = InstructionFilters
    permission = READ_REAL_TIME
    related = RELATED
    buttons = [ISSUE_BUTTON]
    title = "Dispatch Instructions"
    template_name = "operations/instructions.html"
    lead = "New instructions appear here automatically. Nothing in this log can be edited."
    empty = "There are no instructions yet. ERCOT's operators issue them."
    current_label = "Open and last 7 days"

    def current(self, rows: Any) -> Any:
        return rows.filter(Q(status__in=OPEN) | Q(complete_by__gte=self.now - timedelta(days=7)))

    def context(self) -> dict[str, Any]:
        awaited = self.rows().filter(status=InstructionStatus.UNACKNOWLEDGED).order_by("id")[:20]
        return {
            "awaited": [
                (
                    each,
                    steps.ACKNOWLEDGE.is_offered(each, self.actor),
                    int((each.acknowledge_by - self.now).total_seconds()),
                )
                for each in awaited
            ]
        }


class InstructionPage(RecordPage):
    model, permission, related, steps = Instruction, READ_REAL_TIME, RELATED, steps.STEPS
    template_name = "operations/instruction.html"

    def context(self) -> dict[str, Any]:
        return {
            "shown": self.record,
            "has_outcome": not self.record.is_awaited,
            "sections": SECTIONS,
            "summary_fields": "recipient issued_by acknowledged_at acknowledged_by escalated_at",
            "seconds_left": int((self.record.acknowledge_by - self.now).total_seconds()),
            "may_replace": OPERATE.allows(self.actor)
            and self.record.status != InstructionStatus.REPLACED,
        }


class NewInstruction(FormPage):
    permission = OPERATE
    title = "Issue a Dispatch Instruction"
    submit_label = "Issue"
    back = "instructions"
    lead = "It goes to the Resource's QSE, or to the TSP of a facility or of an IGR with no QSE."
    summary = "operations/replacing.html"

    @cached_property
    def replaced(self) -> Instruction | None:
        """The instruction that this form answers, if it was opened from one."""
        number = self.asked("replaces")
        if not (number.isascii() and number.isdecimal() and len(number) < 12):
            return None
        return Instruction.objects.filter(pk=number).first()

    def initial(self) -> dict[str, Any]:
        if not (old := self.replaced):
            return {}
        return {"replaces": old.pk, "resource": old.resource, "element": old.element}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form: Any = form_for(Instruction, SECTIONS, NEEDED)(initial=self.initial(), **bound)
        form.fields["replaces"].widget = forms.NumberInput()
        form.fields["complete_by"].label = "Complete by, or end of an Emergency Base Point"
        form.fields[
            "stays_on_line"
        ].help_text = (
            "For a QF or an IGR, the action Other draws a caution without this or a level."
        )
        return form

    def perform(self, values: dict[str, Any]) -> Instruction:
        instruction = services.issue(values, actor=self.actor, now=self.now)
        self.announce(instruction.change_note)
        return instruction


class InstructionStep(StepPage):
    model, summary = Instruction, "operations/reply.html"
    prompts = {"ask": "Question", "clarify": "Answer"}

    def initial(self) -> dict[str, Any]:
        return {"operator": self.actor.name}

    def context(self) -> dict[str, Any]:
        return super().context() | {"lead": f"{self.record.summary}. {self.step.explanation}"}


class InstructionSerializer(ModelSerializer):
    reference = serializers.CharField(source="code", read_only=True)
    issued_by = serializers.CharField(source="issued_by.name", read_only=True)
    acknowledge_by = InstantField(read_only=True)
    replaces = serializers.PrimaryKeyRelatedField(
        queryset=Instruction.objects.all(), allow_null=True, required=False
    )

    class Meta:
        model = Instruction
        fields = (
            "id",
            "reference",
            "status",
            "recipient",
            "issued_by",
            *field_names(SECTIONS),
            "acknowledge_by",
            "acknowledged_at",
            "acknowledged_by",
            "escalated_at",
            "cautions",
        )


class InstructionEndpoint(TrackedEndpoint):
    """Dispatch Instructions. A recipient polls for `status=unacknowledged`."""

    model, serializer_class, filterset_class = (
        Instruction,
        InstructionSerializer,
        InstructionFilters,
    )
    permission, permissions, related = READ_REAL_TIME, {"create": OPERATE}, RELATED
    nouns = ("Dispatch Instruction", "Dispatch Instructions")
    acknowledge, ask, report_conflict, decline, clarify = map(step_action, steps.STEPS)

    def create(self, request: Request) -> Response:
        """Issue an electronic instruction, or log a verbal one. A refusal cites its section."""
        return self.reply(services.issue(self.parse(), actor=self.actor, now=self.now), 201)
