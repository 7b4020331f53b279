"""A user's notices, over REST."""

from rest_framework import mixins

from accounts.models import Notice
from core.access import SIGNED_IN
from core.api.fields import ModelSerializer
from core.api.views import Endpoint


class NoticeSerializer(ModelSerializer):
    class Meta:
        model = Notice
        fields = ("id", "subject", "body", "link", "created_at", "read_at")


class NoticeEndpoint(mixins.ListModelMixin, Endpoint):
    """Decisions, deadlines and reminders that were sent to you."""

    model = Notice
    serializer_class = NoticeSerializer
    permission = SIGNED_IN
