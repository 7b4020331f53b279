"""Calendar feeds, over REST."""

from rest_framework import serializers

from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, step_action
from exchange.filters import FeedFilters
from exchange.models import Feed
from exchange.services import feeds
from exchange.steps import REVOKE


class FeedSerializer(ModelSerializer):
    """A private calendar of the Outages that its owner may see."""

    address = serializers.CharField(
        read_only=True, help_text="Whoever has it can read the calendar."
    )

    class Meta:
        model = Feed
        fields = ("id", "name", "status", "address")


class FeedEndpoint(EditableEndpoint):
    """Private iCalendar feeds of your Outages."""

    model = Feed
    serializer_class = FeedSerializer
    filterset_class = FeedFilters
    save = feeds.save
    revoke = step_action(REVOKE)
