"""Puts a record's warnings in its API answer."""

from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.fields import ModelSerializer, WarningSerializer
from core.errors import Caution
from registry.selectors.cautions import Advisor


@extend_schema_field(WarningSerializer(many=True))
class WarningsField(serializers.Field):
    """Values that were accepted, but look wrong."""

    def __init__(self) -> None:
        super().__init__(source="*", read_only=True, help_text=self.__doc__)

    @cached_property
    def advisor(self) -> Advisor:
        return Advisor(reader=getattr(self.context.get("request"), "user", None))

    def to_representation(self, record: Any) -> Any:
        cautions: list[Caution] = self.advisor.of(record)
        return WarningSerializer(cautions, many=True).data


class WarnedSerializer(ModelSerializer):
    warnings = WarningsField()
