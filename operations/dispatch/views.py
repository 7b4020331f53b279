"""Dispatch Instructions, as pages and in the API."""

from typing import Any

import django_tables2 as tables
from django import forms
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import InstantField, ModelSerializer
from core.api.views import TrackedEndpoint, step_action
from core.web import columns
from core.web.forms import Section, field_names, form_for
from core.web.lists import ChoiceFilter, CodeFilter, Filters, ListPage
from core.web.pages import Button, FormPage, RecordPage, StepPage
from operations.dispatch import services, steps
from operations.models.instructions import INSTRUCTION_STATUSES, Instruction, InstructionStatus
from operations.permissions import OPERATE, READ_REAL_TIME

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
        "Grounds, where the Protocols ask for them",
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
    model, table_class, filterset_class = Instruction, InstructionTable, InstructionFilters
    permission, related, buttons = READ_REAL_TIME, RELATED, [ISSUE_BUTTON]
    title, template_name = "Dispatch Instructions", "operations/instructions.html"
    lead = "New ones appear here by themselves. Nothing in this log can be edited."
    empty = "No instructions yet. ERCOT's operators issue them."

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
    permission, title, submit_label, back = (
        OPERATE,
        "Issue a Dispatch Instruction",
        "Issue",
        "instructions",
    )
    lead = "It goes to the Resource's QSE, or to the TSP of a facility or of an IGR with no QSE."

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form: Any = form_for(Instruction, SECTIONS)(
            initial={"replaces": self.asked("replaces")}, **bound
        )
        form.fields["replaces"].widget = forms.NumberInput()
        return form

    def perform(self, values: dict[str, Any]) -> Instruction:
        return services.issue(values, actor=self.actor, now=self.now)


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
        )


class InstructionEndpoint(TrackedEndpoint):
    """Dispatch Instructions. A recipient polls for `status=unacknowledged`."""

    model, serializer_class, filterset_class = (
        Instruction,
        InstructionSerializer,
        InstructionFilters,
    )
    permission, permissions, related = READ_REAL_TIME, {"create": OPERATE}, RELATED
    acknowledge, ask, report_conflict, decline, clarify = map(step_action, steps.STEPS)

    def create(self, request: Request) -> Response:
        """Issue an electronic instruction, or log a verbal one. A refusal cites its section."""
        return self.reply(services.issue(self.parse(), actor=self.actor, now=self.now), 201)
