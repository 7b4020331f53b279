"""How the API reads and writes values: exact decimals, Central times, and records by code."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError as DjangoValidationError
from django.db import models
from rest_framework import serializers
from rest_framework.fields import SkipField

from core import market_time
from core.api.errors import as_problems
from core.errors import Problems
from core.exact import plain
from core.history import Tracked
from core.rows import Rows

_SHAPES: dict[str, type[serializers.Serializer]] = {}


def _parsed(parse: Callable[[str], Any], value: object) -> Any:
    try:
        return parse(value if isinstance(value, str) else "")
    except ValueError as error:
        raise serializers.ValidationError(str(error)) from None


class InstantField(serializers.DateTimeField):
    """An instant in ISO 8601, written in Central time with its offset."""

    def to_internal_value(self, value: object) -> datetime:
        return _parsed(market_time.parse_instant, value)

    def to_representation(self, value: datetime) -> str:
        return market_time.iso(value)


class DayField(serializers.DateField):
    """A day, written as YYYY-MM-DD."""

    def to_internal_value(self, value: object) -> date:
        return _parsed(market_time.parse_day, value)


class QuantityField(serializers.DecimalField):
    """An exact decimal, written with no exponent and no trailing zeros."""

    def to_representation(self, value: Any) -> str:
        return plain(value)


class MoneyField(serializers.DecimalField):
    """Dollars, to the cent."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=20, decimal_places=2, **options)


class CodeField(serializers.SlugRelatedField):
    """A related record, named by its code."""

    default_error_messages = {"does_not_exist": "Nothing of this kind has the code {value}."}

    def __init__(self, slug_field: str = "code", **options: Any) -> None:
        super().__init__(slug_field, **options)

    def get_queryset(self) -> Any:
        """The records to choose from: only what the caller may see, so that an error does not tell
        what else exists.
        """
        rows: Any = super().get_queryset()
        user = getattr(self.context.get("request"), "user", None)
        return rows.visible_to(user) if user and user.is_authenticated else rows.none()

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data).upper())


class RowsField(serializers.ListField):
    """The small table that a `Rows` model field holds.

    The shape is given for the schema's sake. The model's field does the checking.
    """

    def __init__(self, rows: Rows, **options: Any) -> None:
        self.rows = rows
        cells = {
            name: serializers.CharField(
                required=column.required, allow_blank=True, help_text=column.label
            )
            for name, column in rows.columns.items()
        }
        shape = type(
            f"{rows.name.title().replace('_', '')}RowSerializer", (serializers.Serializer,), cells
        )
        super().__init__(child=_SHAPES.setdefault(rows.name, shape)(), **options)

    def __deepcopy__(self, memo: Any) -> "RowsField":
        return RowsField(self.rows, required=False)

    def to_internal_value(self, data: Any) -> Any:
        return self.rows.clean_rows(data)


class Serializer(serializers.Serializer):
    """Refuses a field that it does not know, since a misspelled one would be silently dropped."""

    def to_internal_value(self, data: Any) -> Any:
        problems = Problems()
        values = None
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as error:
            problems = as_problems(error.detail)
        if isinstance(data, Mapping):
            for name in data.keys() - self.fields.keys():
                problems.add(name.encode(errors="replace").decode(), "There is no such field.")
        if problems:
            raise serializers.ValidationError(problems)
        return values

    def valid_fields(self, data: Any) -> dict[str, Any]:
        """The fields that are valid by themselves, so that rules can be tried on them too."""
        if not isinstance(data, Mapping):
            return {}
        values = {}
        for field in self._writable_fields:
            try:
                values[str(field.source)] = field.run_validation(field.get_value(data))
            except (serializers.ValidationError, DjangoValidationError, SkipField):
                continue
        return values


class ModelSerializer(Serializer, serializers.ModelSerializer):
    """A `Tracked` record gets its `version` and `changed_at`, unless `shows_version` is off."""

    shows_version = True
    serializer_related_field = CodeField
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateTimeField: InstantField,
        models.DateField: DayField,
        models.DecimalField: QuantityField,
    }

    def get_field_names(self, declared_fields: Any, info: Any) -> list[str]:
        names = list(super().get_field_names(declared_fields, info))
        if self.shows_version and issubclass(self.Meta.model, Tracked):
            names += [name for name in ("version", "changed_at") if name not in names]
        return names

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if isinstance(model_field, Rows):
            return RowsField, {"rows": model_field, "required": False}
        return super().build_standard_field(field_name, model_field)

    def get_uniqueness_extra_kwargs(self, names: Any, declared: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}  # Services check uniqueness, under a lock and in the user's words.

    def get_validators(self) -> list[Any]:
        return []


class WarningSerializer(serializers.Serializer):
    """A value that was accepted, but looks wrong."""

    field = serializers.CharField()
    message = serializers.CharField()


class DifferenceSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class HistorySerializer(serializers.Serializer):
    version = serializers.IntegerField()
    at = InstantField()
    actor = serializers.CharField()
    note = serializers.CharField()
    changes = DifferenceSerializer(many=True)


class TableSerializer(serializers.Serializer):
    """A table of figures, or its stored form."""

    title = serializers.CharField()
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_null=True))
    )

    def to_representation(self, table: Any) -> dict[str, Any]:
        return super().to_representation(table if isinstance(table, dict) else table.stored())
