"""The steps that can be taken on the records of the exchange."""

from django import forms
from rest_framework import serializers

from core.access import READ
from core.api.fields import Serializer
from core.steps import Step
from exchange.permissions import KEEP_WEBHOOKS
from exchange.selectors import deliveries
from exchange.services import feeds, webhooks

OVERLAP_HELP = "How long the old secret also signs messages. Use 0 if it has leaked."
REVOKE = Step(
    "revoke",
    "Revoke",
    "Its address stops working, for good.",
    READ,
    feeds.revoke,
    lambda feed: feed.status == "active",
    tone="outline-danger",
)


class RotationForm(forms.Form):
    """Asks how long the old secret stays in use."""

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
    lambda webhook: not (webhook.is_ercot_xml or webhook.is_removed),
    form=RotationForm,
    serializer=RotationSerializer,
)


class WebhookStepSerializer(Serializer):
    """This step takes no fields."""


SEND_TEST = Step(
    "test",
    "Send a test",
    "Within about 30 seconds, your listener gets a signed message of the type webhook.test.",
    KEEP_WEBHOOKS,
    webhooks.send_test,
    lambda webhook: not (webhook.is_ercot_xml or webhook.is_paused or webhook.is_removed),
    form=forms.Form,
    serializer=WebhookStepSerializer,
)
RETRY = Step(
    "retry",
    "Retry now",
    "The events that have not arrived are sent again, starting within about 30 seconds.",
    KEEP_WEBHOOKS,
    webhooks.retry,
    lambda webhook: (
        not (webhook.is_paused or webhook.is_removed) and deliveries.failed(webhook).exists()
    ),
    form=forms.Form,
    serializer=WebhookStepSerializer,
)
REMOVE = Step(
    "remove",
    "Remove",
    "Nothing more is sent, and this cannot be undone. To stop for a while, pause it instead.",
    KEEP_WEBHOOKS,
    webhooks.remove,
    lambda webhook: not webhook.is_removed,
    "outline-danger",
)
