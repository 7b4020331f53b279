"""Webhooks, their deliveries and their hosts, over REST."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, step_action
from core.web.forms import field_names
from exchange.filters import HostFilters, WebhookFilters
from exchange.forms import HOST_SECTIONS, WEBHOOK_SECTIONS
from exchange.models import Delivery, Webhook, WebhookHost
from exchange.permissions import APPROVE_HOSTS, KEEP_WEBHOOKS
from exchange.services import webhooks
from exchange.steps import REMOVE, RETRY, ROTATE, SEND_TEST


class WebhookSerializer(ModelSerializer):
    """A listener's address, the events that it gets, and the secret that signs them."""

    secret = serializers.CharField(read_only=True)

    class Meta:
        model = Webhook
        fields = (
            *("id", *field_names(WEBHOOK_SECTIONS), "secret", "old_secret_expires_at"),
            *("is_removed", "last_failure"),
        )


class DeliverySerializer(ModelSerializer):
    """One event for a webhook, with each attempt to send it."""

    attempts = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))

    class Meta:
        model = Delivery
        fields = ("event", "status", "attempts", "due_at", "body")


class WebhookEndpoint(EditableEndpoint):
    """Signed messages to your own systems. The host must be one that ERCOT has approved."""

    model = Webhook
    serializer_class = WebhookSerializer
    filterset_class = WebhookFilters
    summaries = {
        "deliveries": "List a webhook's deliveries",
        "test": "Send a webhook a test message",
        "retry": "Retry a webhook's deliveries",
    }
    permission = KEEP_WEBHOOKS
    save = webhooks.save
    rotate_secret = step_action(ROTATE)
    test = step_action(SEND_TEST)
    retry = step_action(RETRY)
    remove = step_action(REMOVE)

    @extend_schema(responses=DeliverySerializer(many=True))
    @action(detail=True, filter_backends=[])
    def deliveries(self, request: Request, pk: str) -> Response:
        """The events for this webhook, newest first, with the result of each attempt."""
        return self.paged(self.get_object().deliveries.all(), DeliverySerializer)


class WebhookHostSerializer(ModelSerializer):
    """A host that webhooks may call while it is approved."""

    class Meta:
        model = WebhookHost
        fields = ("id", *field_names(HOST_SECTIONS))


class HostEndpoint(EditableEndpoint):
    """The only hosts that webhooks may call."""

    model = WebhookHost
    serializer_class = WebhookHostSerializer
    filterset_class = HostFilters
    permission = APPROVE_HOSTS
    save = webhooks.save_host
