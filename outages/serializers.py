from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.fields import CodeField, ModelSerializer, Serializer
from outages.models import DETAILS, NatureOfWork, Outage
from outages.plans import MOST_ENTRIES
from registry.models import Resource


class ListedCodeField(CodeField):
    """Reads all its choices once, since a plan names them a thousand times."""

    @cached_property
    def by_code(self) -> dict[str, Any]:
        return {each.code: each for each in self.get_queryset()}

    def to_internal_value(self, data: Any) -> Any:
        code = serializers.CharField().run_validation(data).upper()
        if code not in self.by_code:
            self.fail("does_not_exist", value=code)
        return self.by_code[code]


class ResourceField(ListedCodeField):
    default_error_messages = {"does_not_exist": "You own or represent no Resource named {value}."}


class DecisionSerializer(serializers.Serializer):
    section = serializers.CharField(source="decision_section", allow_blank=True)
    reason = serializers.CharField(source="decision_reason", allow_blank=True)


class OutageEntrySerializer(ModelSerializer):
    resource = ResourceField(queryset=Resource.objects.all())
    nature_of_work = ListedCodeField(queryset=NatureOfWork.objects.all())

    class Meta:
        model = Outage
        fields: tuple[str, ...] = DETAILS


class ChangeSerializer(OutageEntrySerializer):
    """Only the fields that would change."""

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            field.required = False
        return fields


class OutageSerializer(OutageEntrySerializer):
    decision = DecisionSerializer(source="*", read_only=True)
    requested_change = serializers.SerializerMethodField()
    draft = serializers.BooleanField(write_only=True, required=False, help_text="Save, not submit.")

    class Meta:
        model = Outage
        read_only_fields = ("actual_end",)
        fields: tuple[str, ...] = (
            *("id", "status", "decision", *DETAILS, "actual_end", "requester"),
            *("received_at", "answer_due_at", "requested_change", "draft"),
        )

    @extend_schema_field(ChangeSerializer(allow_null=True))
    def get_requested_change(self, outage: Outage) -> dict[str, Any] | None:
        values = outage.requested_details()
        return {
            name: None if value is None else self.fields[name].to_representation(value)
            for name, value in values.items()
        } or None


class PlanSerializer(Serializer):
    outages = OutageEntrySerializer(many=True, allow_empty=False, max_length=MOST_ENTRIES)  # type: ignore[call-arg]


class PlannedOutageSerializer(OutageSerializer):
    result = serializers.ChoiceField(["added", "changed", "unchanged"], read_only=True)

    class Meta(OutageSerializer.Meta):
        fields = (*OutageSerializer.Meta.fields, "result")


class ReceiptSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    outages = PlannedOutageSerializer(many=True)


class NatureOfWorkSerializer(ModelSerializer):
    class Meta:
        model = NatureOfWork
        fields = ("code", "name")
