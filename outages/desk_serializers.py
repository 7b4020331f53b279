"""The shapes of the queue and of the room on each day."""

from rest_framework import serializers

from core.api.fields import DayField, InstantField, ModelSerializer, QuantityField, Serializer
from outages.desk_selectors import NEEDS, coordinators
from outages.models import TYPE_CHOICES, SavedView
from outages.room import ROOM_STATUSES
from outages.serializers import ImpactSerializer

MAX_SELECTED = 500


class CoordinatorSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()


class ConflictSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    equipment = serializers.CharField()


class LimitRoomSerializer(serializers.Serializer):
    day = DayField()
    room_mw = QuantityField(18, 6, help_text="Below zero, the daily limit is passed.")


class AssessmentSerializer(serializers.Serializer):
    lowest_margin_mw = QuantityField(18, 6, allow_null=True, help_text="Null with no Demand known.")
    lowest_at = InstantField(allow_null=True)
    reserve_mw = QuantityField(18, 6, allow_null=True)
    is_estimate = serializers.BooleanField()
    hours_short = serializers.IntegerField(help_text="Hours under the required reserve.")
    hours_unknown = serializers.IntegerField(help_text="Hours with no Demand known.")
    limit = LimitRoomSerializer(allow_null=True, help_text="Null where no daily limit applies.")


class QueueRowSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="outage.pk")
    version = serializers.IntegerField(source="outage.version")
    needs = serializers.ChoiceField(NEEDS)
    type = serializers.ChoiceField(TYPE_CHOICES, source="outage.type")
    equipment = serializers.CharField(source="outage.equipment")
    company = serializers.CharField(source="company.code", allow_null=True)
    zone = serializers.CharField(allow_blank=True)
    start = InstantField(source="asked.starts_at")
    end = InstantField(source="asked.ends_at")
    mw_out = QuantityField(18, 6, allow_null=True)
    assessment = AssessmentSerializer()
    conflicts = ConflictSerializer(many=True)
    causes = serializers.ListField(
        child=serializers.IntegerField(), help_text="The Outages that call for a second look."
    )
    due_at = InstantField()
    is_overdue = serializers.BooleanField()
    assigned_to = CoordinatorSerializer(allow_null=True)


class SelectionSerializer(Serializer):
    outages = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        allow_empty=False,
        max_length=MAX_SELECTED,
    )


class AssignSerializer(SelectionSerializer):
    coordinator = serializers.PrimaryKeyRelatedField(
        queryset=coordinators(),
        allow_null=True,
        pk_field=serializers.IntegerField(),
        error_messages={"does_not_exist": "No Outage coordinator has the id {pk_value}."},
    )


class JointImpactSerializer(serializers.Serializer):
    most_taken_mw = QuantityField(18, 6, help_text="From the margin, in any one hour.")
    assessment = AssessmentSerializer()
    margin = ImpactSerializer(source="impact")


class SavedViewSerializer(ModelSerializer):
    class Meta:
        model = SavedView
        fields = ("id", "name", "query")


class RoomQuerySerializer(serializers.Serializer):
    size_mw = QuantityField(
        12, 6, min_value=0, required=False, help_text="Your largest Resource's MW by default."
    )


class DayRoomSerializer(serializers.Serializer):
    day = DayField()
    status = serializers.ChoiceField(ROOM_STATUSES, help_text="For an Outage of `size_mw`.")
    size_mw = QuantityField(18, 6)
    room_mw = QuantityField(18, 6, allow_null=True, help_text="Null with no Demand known.")
    lowest_margin_mw = QuantityField(18, 6, allow_null=True)
    reserve_mw = QuantityField(18, 6)
    is_estimate = serializers.BooleanField()
    limit_room_mw = QuantityField(18, 6, allow_null=True)
