"""e-Tags, over REST."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ModelSerializer, QuantityField
from core.api.views import EditableEndpoint, step_action, writes_need
from core.web.forms import field_names
from operations.filters import TagFilters
from operations.forms import TAG_SECTIONS
from operations.models import Tag
from operations.permissions import READ_TAGS, SEND_TAGS
from operations.selectors import tag_requests
from operations.services import tags
from operations.steps.ties import ADJUST, ASK_RAMP, CANCEL, CONFIRM, DENY


class TagSerializer(ModelSerializer):
    requested_mwh = QuantityField(None, None, read_only=True)
    final_mwh = QuantityField(None, None, read_only=True)
    ruc = serializers.CharField(read_only=True, help_text="DRUC or HRUC, once approved (4.4.4(2)).")

    class Meta:
        model = Tag
        fields = (
            *("id", "status", *field_names(TAG_SECTIONS), "final", "pending", "requested_mwh"),
            *("final_mwh", "working", "approved_at", "window_ends_at", "ruc"),
        )
        read_only_fields = ("final", "pending")
        extra_kwargs = {"qse": {"required": False}}


class TagPreviewSerializer(serializers.Serializer):
    passes = serializers.BooleanField()
    working = serializers.ListField(child=serializers.CharField())


class TagEndpoint(EditableEndpoint):
    """DC Tie Schedules (4.4.4). A new e-Tag that does not fit is created with the status denied."""

    model = Tag
    serializer_class = TagSerializer
    filterset_class = TagFilters
    related = ("qse", "tie")
    save = tags.save
    permission = READ_TAGS
    permissions = writes_need(SEND_TAGS)
    summaries = {"preview": "Preview the decision on an e-Tag"}
    confirm = step_action(CONFIRM)
    deny = step_action(DENY)
    ask_ramp = step_action(ASK_RAMP)
    adjust = step_action(ADJUST)
    cancel = step_action(CANCEL)

    @extend_schema(responses=TagPreviewSerializer)
    @action(["post"], detail=False, permission=SEND_TAGS)
    def preview(self, request: Request) -> Response:
        """What ERCOT would decide now. Nothing is stored, and no room is held."""
        verdict = tag_requests.preview(None, self.parse(), actor=self.actor, now=self.now)
        return Response(TagPreviewSerializer(verdict).data)
