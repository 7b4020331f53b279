"""Proposals over REST."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import DayField, InstantField, ModelSerializer, MoneyField, QuantityField
from core.api.views import TrackedEndpoint, step_action
from core.exact import plain
from metering.models import Proposal, ProposedDay
from settlement.filters import ProposalFilters
from settlement.permissions import READ_PROPOSALS
from settlement.selectors import effects
from settlement.selectors import proposals as proposal_selectors
from settlement.selectors.proposals import RELATED
from settlement.selectors.proposed_values import Comparison
from settlement.steps import proposals


class ProposedDaySerializer(ModelSerializer):
    class Meta:
        model = ProposedDay
        fields = ("name", "ground", "changes", "is_replaced")


class ProposalChangeSerializer(serializers.Serializer):
    operating_day = DayField()
    qse = serializers.CharField()
    charge = serializers.CharField()
    before = MoneyField()
    after = MoneyField()
    difference = MoneyField()


class ProposalEffectSerializer(serializers.Serializer):
    explanation = serializers.CharField()
    priced_at = InstantField(allow_null=True)
    is_pending = serializers.BooleanField(help_text="A new figure is on its way.")
    changes = ProposalChangeSerializer(many=True)
    remarks = serializers.ListField(child=serializers.CharField())


class ProposalSerializer(ModelSerializer):
    upload = serializers.IntegerField(source="upload_id")
    sender = serializers.CharField(source="sender.code")
    amount = MoneyField(
        source="effect.amount",
        allow_null=True,
        help_text="The effect on the QSEs whose data it is. Negative is a payment, null unknown.",
    )

    class Meta:
        model = Proposal
        fields: tuple[str, ...] = (
            *("id", "upload", "sender", "operating_day", "summary"),
            *("received_at", "status", "stored_changed", "amount"),
        )


class ProposalDetailSerializer(ProposalSerializer):
    entries = serializers.SerializerMethodField()
    effect = serializers.SerializerMethodField()
    overlapping = serializers.SerializerMethodField()
    needs_resettlement = serializers.SerializerMethodField()

    class Meta(ProposalSerializer.Meta):
        fields = (
            *ProposalSerializer.Meta.fields,
            *("entries", "effect", "overlapping", "needs_resettlement"),
        )

    @extend_schema_field(ProposedDaySerializer(many=True))
    def get_entries(self, proposal: Proposal) -> Any:
        entries = proposal.entries.defer("packed", "stored", "configurations")
        return ProposedDaySerializer(entries, many=True).data

    @extend_schema_field(ProposalEffectSerializer)
    def get_effect(self, proposal: Proposal) -> Any:
        user = self.context["request"].user
        effect = {
            "explanation": effects.explanation(proposal),
            "priced_at": proposal.effect.priced_at,
            "is_pending": effects.is_pending(proposal),
            "changes": effects.changes(proposal, user),
            "remarks": effects.remarks(proposal, user),
        }
        return ProposalEffectSerializer(effect).data

    def get_overlapping(self, proposal: Proposal) -> list[int]:
        """Other senders' open proposals for the same series, which only staff see."""
        others = proposal_selectors.overlapping(proposal).visible_to(self.context["request"].user)
        return list(others.values_list("id", flat=True))

    def get_needs_resettlement(self, proposal: Proposal) -> bool:
        return proposal_selectors.needs_resettlement(proposal)


class ValueField(serializers.CharField):
    """A decimal, or a state such as a Resource Status."""

    def to_representation(self, value: Decimal | str) -> str:
        return value if isinstance(value, str) else plain(value)


class ProposedValueSerializer(serializers.Serializer):
    name = serializers.CharField(source="data")
    field = serializers.CharField()
    starts = InstantField()
    unit = serializers.CharField()
    stored = ValueField(allow_null=True)
    proposed = ValueField(allow_null=True)
    difference = QuantityField(18, 6, allow_null=True)


class ProposalEndpoint(TrackedEndpoint):
    """Interval data that is used only once ERCOT accepts it. `?upload=` finds those of one file."""

    model = Proposal
    serializer_class = ProposalSerializer
    filterset_class = ProposalFilters
    summaries = {"values": "List a proposal's values beside the stored ones"}
    permission = READ_PROPOSALS
    related = RELATED
    ordering_fields = ("operating_day", "received_at")

    accept = step_action(proposals.ACCEPT)
    decline = step_action(proposals.DECLINE)
    withdraw = step_action(proposals.WITHDRAW)
    price = step_action(proposals.PRICE)

    def get_serializer_class(self) -> type[ProposalSerializer]:
        return ProposalDetailSerializer if self.detail else ProposalSerializer

    @extend_schema(responses=ProposedValueSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def values(self, request: Request, pk: str) -> Response:
        """Each proposed value that differs, beside the stored one."""
        return self.paged(Comparison(self.get_object()), ProposedValueSerializer)
