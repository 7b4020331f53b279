"""How network models, mappings and Model Loads are read and written over REST."""

from rest_framework import serializers

from core.api.fields import ModelSerializer, QuantityField, Serializer
from core.web.forms import field_names
from network.forms import MAPPING_SECTIONS, MODEL_LOAD_SECTIONS, MODEL_SECTIONS
from network.models import Mapping, ModelLoad, NetworkModel
from registry.rules.terms import ForecastZone


class NetworkModelSerializer(ModelSerializer):
    cautions = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = NetworkModel
        fields = (
            *("id", *field_names(MODEL_SECTIONS), "title", "raw_version"),
            *("bus_count", "element_count", "unit_count", "load_mw", "cautions"),
        )


class ModelEquipmentSerializer(serializers.Serializer):
    name = serializers.CharField()
    kind = serializers.CharField(
        help_text="`line`, `transformer`, `breaker`, `switch`, `dc_line`, `unit` or `load`."
    )
    buses = serializers.ListField(child=serializers.IntegerField())
    mw = QuantityField(
        max_digits=None, decimal_places=2, help_text="Its rate A, maximum output, or Load."
    )
    in_service = serializers.BooleanField()


class NetworkMappingSerializer(ModelSerializer):
    class Meta:
        model = Mapping
        fields = ("id", *field_names(MAPPING_SECTIONS), "is_load")
        extra_kwargs: dict[str, dict[str, list]] = {
            "resource": {"validators": []},
            "element": {"validators": []},
        }


class ElementsFromModelSerializer(Serializer):
    model_equipment = serializers.CharField(
        max_length=20_000, help_text="Branches as from-to-circuit, with commas between them."
    )
    forecast_zone = serializers.ChoiceField(ForecastZone.choices())


class ModelLoadSerializer(ModelSerializer):
    class Meta:
        model = ModelLoad
        fields = ("id", "owner", "status", *field_names(MODEL_LOAD_SECTIONS))
        extra_kwargs: dict[str, dict[str, list]] = {"code": {"validators": []}}
