"""Webhooks, their deliveries and their hosts, as pages and in the API."""

from typing import Any

import django_tables2 as tables
from django import forms
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import market_time
from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, step_action
from core.steps import Step
from core.tables.data import Table
from core.web import columns
from core.web.data_tables import presented
from core.web.forms import Section, field_names
from core.web.lists import Filters, ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from exchange import webhooks
from exchange.models import Delivery, Webhook, WebhookHost
from exchange.permissions import APPROVE_HOSTS, KEEP_WEBHOOKS

SECTIONS = (
    Section(
        "The webhook",
        ["url", "message_format", "outages", "registrations", "statements", "is_paused"],
        "Choose at least one kind of event. "
        "Until an ERCOT registrar approves its host, it can only be saved paused.",
    ),
)
HOST_SECTIONS = (
    Section(
        "The host",
        ["origin", "is_approved"],
        "Tieline's workers will call it, so approve no address inside your own network.",
    ),
)


OVERLAP_HELP = "How long the old secret also signs messages. Use 0 if it has leaked."


class RotationForm(forms.Form):
    overlap_hours = forms.IntegerField(
        label="Overlap (hours)", initial=webhooks.OVERLAP_HOURS, help_text=OVERLAP_HELP
    )


class RotationSerializer(serializers.Serializer):
    overlap_hours = serializers.IntegerField(
        min_value=0,
        max_value=webhooks.MAX_OVERLAP_HOURS,
        default=webhooks.OVERLAP_HOURS,
        help_text=OVERLAP_HELP,
    )


ROTATE = Step(
    "rotate-secret",
    "Rotate the secret",
    "The webhook gets a new secret. During the overlap, messages are signed with both it and "
    "the secret that it replaces, so you have time to update your listener.",
    KEEP_WEBHOOKS,
    webhooks.rotate_secret,
    lambda webhook: not webhook.is_ercot_xml,
    form=RotationForm,
    serializer=RotationSerializer,
)


class WebhookFilters(Filters):
    searched = ("url",)


class WebhookTable(columns.Table):
    url = columns.Link("webhook")
    outages = columns.Typed("Outages")
    registrations = columns.Typed("Registrations")
    statements = columns.Typed("Statements")
    is_paused = columns.Typed()
    owner = tables.Column(order_by="owner__name")


class WebhookList(ListPage):
    model, table_class, filterset_class = Webhook, WebhookTable, WebhookFilters
    permission, related, title = KEEP_WEBHOOKS, ("owner",), "Webhooks"
    lead = (
        "Tieline posts a signed message to your system when an Outage, "
        "a registration or a statement changes."
    )
    empty = "No webhooks yet. Have a registrar approve your host, and then add one."
    buttons = [
        Button("Approved hosts", "webhook-hosts", APPROVE_HOSTS, "outline-secondary", "server"),
        Button("Add a webhook", "webhook-new", KEEP_WEBHOOKS),
    ]


class WebhookPage(DetailPage):
    model = Webhook
    permission = KEEP_WEBHOOKS
    sections = SECTIONS
    steps = (ROTATE,)
    summary_fields = "owner created_at"
    template_name = "exchange/webhook.html"

    def context(self) -> dict[str, Any]:
        rows = [
            [
                each.event,
                each.get_status_display(),
                len(each.attempts),
                each.attempts[-1]["result"] if each.attempts else "",
                each.due_at,
            ]
            for each in self.record.deliveries.all()[:200]
        ]
        return {
            "is_approved": webhooks.is_approved(self.record.url),
            "has_two_secrets": len(self.record.keys_at(market_time.now())) > 1,
            "table": presented(
                Table(
                    "Latest deliveries",
                    ["Event", "Status", "Attempts", "Last result", "Next attempt"],
                    rows,
                )
            ),
        }


class EditWebhook(EditPage):
    model, permission, sections, save = Webhook, KEEP_WEBHOOKS, SECTIONS, webhooks.save
    title, back = "Add a webhook", "webhooks"


class WebhookStep(StepPage):
    model = Webhook


class WebhookSerializer(ModelSerializer):
    secret = serializers.CharField(read_only=True)

    class Meta:
        model = Webhook
        fields = ("id", *field_names(SECTIONS), "secret", "old_secret_expires_at")


class DeliverySerializer(ModelSerializer):
    attempts = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))

    class Meta:
        model = Delivery
        fields = ("event", "status", "attempts", "due_at", "body")


class WebhookEndpoint(EditableEndpoint):
    """Signed messages to your own systems. The host must be one that ERCOT has approved."""

    model, serializer_class, filterset_class = Webhook, WebhookSerializer, WebhookFilters
    permission, save = KEEP_WEBHOOKS, webhooks.save
    rotate_secret = step_action(ROTATE)

    @extend_schema(responses=DeliverySerializer(many=True))
    @action(detail=True, filter_backends=[])
    def deliveries(self, request: Request, pk: str) -> Response:
        """The delivery log, newest first."""
        return self.paged(self.get_object().deliveries.all(), DeliverySerializer)


class HostFilters(Filters):
    searched = ("origin",)


class HostTable(columns.Table):
    origin = columns.Link("webhook-host")
    is_approved = columns.Typed()
    changed_at = columns.When("Changed")


class HostList(ListPage):
    model, table_class, filterset_class = WebhookHost, HostTable, HostFilters
    permission, title, empty = (
        APPROVE_HOSTS,
        "Webhook hosts",
        "None is approved, so no webhook can be added.",
    )
    buttons = [Button("Approve a host", "webhook-host-new", APPROVE_HOSTS)]


class HostPage(DetailPage):
    model, permission, sections = WebhookHost, APPROVE_HOSTS, HOST_SECTIONS

    def context(self) -> dict[str, Any]:
        if self.record.is_approved:
            return {"lead": "Approved, so webhooks may call it."}
        return {"lead": "Not approved, so no webhook calls it."}


class EditHost(EditPage):
    model, permission, sections, save = (
        WebhookHost,
        APPROVE_HOSTS,
        HOST_SECTIONS,
        webhooks.save_host,
    )
    title, back = "Approve a webhook host", "webhook-hosts"


class WebhookHostSerializer(ModelSerializer):
    class Meta:
        model = WebhookHost
        fields = ("id", *field_names(HOST_SECTIONS))


class HostEndpoint(EditableEndpoint):
    """The only hosts that webhooks may call."""

    model, serializer_class, filterset_class = WebhookHost, WebhookHostSerializer, HostFilters
    permission, save = APPROVE_HOSTS, webhooks.save_host
