from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import market_time
from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint, TrackedEndpoint, step_action
from core.errors import Problems
from registry import obligations, services, steps
from registry.filters import PointFilters, RegistrationFilters, ResourceFilters
from registry.models import Registration, SettlementPoint
from registry.models.resources import DETAILS
from registry.permissions import REGISTER
from registry.versions import RELATED

CODE_PATTERN = r"[\w.\-]+"


class ResourceSerializer(ModelSerializer):
    class Meta:
        model = Registration
        fields = (*DETAILS, "effective_from", "effective_to", "is_migrated")


class ObligationSerializer(serializers.Serializer):
    question = serializers.CharField()
    applies = serializers.BooleanField()
    answer = serializers.CharField()
    section = serializers.CharField()
    reason = serializers.CharField()
    items = serializers.ListField(child=serializers.CharField())


class ResourceEndpoint(ReadEndpoint):
    """Resources as they are registered today, or on the day in `as_of`."""

    model, serializer_class, filterset_class = Registration, ResourceSerializer, ResourceFilters
    related = RELATED
    lookup_field, lookup_url_kwarg, lookup_value_regex = "code", "code", CODE_PATTERN
    ordering = ("code",)
    ordering_fields = ("code", "capacity_mw", "effective_from")

    @extend_schema(responses=ObligationSerializer(many=True), filters=True)
    @action(detail=True)
    def obligations(self, request: Request, code: str) -> Response:
        """What the Protocols ask of this Resource, each answer with its section and reason."""
        version, asked = self.get_object(), request.query_params.get("as_of")
        day = market_time.parse_day(asked) if asked else market_time.operating_day(self.now)
        return self.paged(obligations.Obligations(day).of(version), ObligationSerializer)


class RegistrationSerializer(ModelSerializer):
    draft = serializers.BooleanField(
        write_only=True, required=False, help_text="Save without submitting for review."
    )

    class Meta:
        model = Registration
        fields = (
            *("id", "status", "review_reason", "submitted_at", "draft"),
            *ResourceSerializer.Meta.fields,
        )


class RegistrationEndpoint(TrackedEndpoint):
    """Requests to register a Resource or to change one (16.5)."""

    model, serializer_class = Registration, RegistrationSerializer
    filterset_class = RegistrationFilters
    related = RELATED
    permissions = {"create": REGISTER, "partial_update": REGISTER}
    ordering_fields = ("code", "changed_at", "effective_from")

    def create(self, request: Request) -> Response:
        """For a Resource that you have already registered, fields left out keep their values."""

        def check(values: dict[str, Any]) -> Problems:
            values = services.with_defaults(values, actor=self.actor, now=self.now)
            return services.check(values, actor=self.actor)

        values = self.parse(check=check)
        submit = not values.pop("draft", False)
        made = services.request(values, submit=submit, actor=self.actor, now=self.now)
        return self.reply(made, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Mend an open request, and submit it again unless `draft` is true."""
        record = self.get_current()
        values = self.parse()
        submit = not values.pop("draft", False)
        services.revise(record, values, submit=submit, actor=self.actor, now=self.now)
        return self.reply(record)

    @extend_schema(request=ResourceSerializer, responses=ObligationSerializer(many=True))
    @action(["post"], detail=False, permission=REGISTER, filter_backends=[])
    def obligations(self, request: Request) -> Response:
        """What these details would oblige a Resource to do. Nothing is stored."""
        answers = obligations.preview(self.parse(ResourceSerializer), self.actor.organisation)
        return self.paged(answers, ObligationSerializer)

    approve = step_action(steps.APPROVE)
    send_back = step_action(steps.SEND_BACK)
    submit = step_action(steps.SUBMIT)
    cancel = step_action(steps.CANCEL)


class SettlementPointSerializer(ModelSerializer):
    class Meta:
        model = SettlementPoint
        fields = ("code", "type")


class SettlementPointEndpoint(ReadEndpoint):
    """Load Zones, Hubs and Resource Nodes."""

    model, serializer_class = SettlementPoint, SettlementPointSerializer
    filterset_class = PointFilters
    lookup_field, lookup_url_kwarg, lookup_value_regex = "code", "code", CODE_PATTERN
