"""The steps that can be taken on the records of the exchange."""

from django import forms
from rest_framework import serializers

from core.access import READ
from core.steps import Step
from exchange.permissions import KEEP_WEBHOOKS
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
    lambda webhook: not webhook.is_ercot_xml,
    form=RotationForm,
    serializer=RotationSerializer,
)
