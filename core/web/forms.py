"""Form fields for Central times and days, and forms laid out in sections."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.db import models

from core import market_time
from core.exact import plain

# Another field's name, and the values of it for which something applies.
Condition = tuple[str, Collection[str]]
Needed = Mapping[str, Condition | None]


class ErrorElsewhere(forms.ValidationError):
    """An error in a field that is not on this form, with the address of a page that has it."""

    def __init__(self, message: str, *, address: str) -> None:
        super().__init__(message)
        self.address = address


class _IsoInput(forms.Field):
    input_type = ""

    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.TextInput({"type": self.input_type})
        super().__init__(**options)

    def parse(self, text: str) -> Any:
        raise NotImplementedError

    def to_python(self, value: Any) -> Any:
        try:
            return self.parse(str(value)) if value else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class DayInput(_IsoInput, forms.DateField):
    """A day, picked with the browser's calendar."""

    input_type = "date"

    def parse(self, text: str) -> date:
        return market_time.parse_day(text)

    def prepare_value(self, value: Any) -> Any:
        return value.isoformat() if isinstance(value, date) else value


class InstantInput(_IsoInput):
    """An instant in Central time.

    A browser's time picker has no offsets, so a time in the repeated hour is typed instead.
    """

    input_type = "datetime-local"

    def parse(self, text: str) -> datetime:
        if len(text) == len("2026-11-01T01:30") and text[10:13] == "T01":
            self.widget.input_type = "text"  # Leaves room for the offset, should it be asked for.
        return market_time.parse_instant(text)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, datetime):
            local = market_time.central(value)
            value = local.isoformat(timespec="seconds" if local.second else "minutes")
            if not market_time.is_repeated(local):
                value = value[:-6]
            if local.second:
                self.widget.attrs["step"] = 1
        if value and len(value) > 19:
            self.widget.input_type = "text"
        return value


class QuantityInput(forms.DecimalField):
    """A decimal, shown with no trailing zeros."""

    def prepare_value(self, value: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value


def form_field(field: models.Field, **options: Any) -> forms.Field | None:
    """A ModelForm's `formfield_callback`."""
    if isinstance(field, models.DateField):
        options["form_class"] = (
            InstantInput if isinstance(field, models.DateTimeField) else DayInput
        )
    elif isinstance(field, models.DecimalField):
        options["form_class"] = QuantityInput
    elif field.choices and field.has_default():
        options["required"] = False  # Its section may be hidden, and then the default holds.
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 3})
    return field.formfield(**options)


@dataclass(frozen=True)
class Section:
    """A titled group of a form's fields.

    With `when`, as in ("kind", ["isolated"]), it shows only for such values of that field.
    """

    title: str
    fields: Sequence[str]
    help: str = ""
    when: Condition | None = None


class ModelForm(forms.ModelForm):
    """Takes its fields from the model, and leaves every rule and every write to a service.

    `needed` marks fields as required: always for None, or only while another field has one of some
    values, as in {"planned_start": ("type", ["planned"])}. A checkbox's values are "true" and
    "false", and an empty field's is "". It only marks them. It is the service that refuses.
    """

    sections: ClassVar[Sequence[Section]] = ()
    needed: Needed = {}

    class Meta:
        formfield_callback = form_field

    def _post_clean(self) -> None:
        for name, value in list(self.cleaned_data.items()):
            field = next((f for f in self.instance._meta.fields if f.name == name), None)
            if field and value == "" and not field.blank and field.has_default():
                self.cleaned_data[name] = field.get_default()
            try:
                if field and not field.is_relation:
                    field.run_validators(value)
            except forms.ValidationError as error:
                self.add_error(name, error)

    def fieldsets(self) -> Iterator[tuple[Section, list[forms.BoundField]]]:
        for section in self.sections:
            if fields := [self[name] for name in section.fields if name in self.fields]:
                yield section, fields


def field_names(sections: Sequence[Section]) -> list[str]:
    return [name for section in sections for name in section.fields]


def holds(condition: Condition, form: forms.BaseForm) -> bool:
    """Whether the form's values meet the condition. tieline.js asks again as they change."""
    name, values = condition
    for section in getattr(form, "sections", ()):
        is_inside = name in section.fields and name in form.fields
        if is_inside and section.when and not holds(section.when, form):
            return False
    value = form[name].value() if name in form.fields else form.initial.get(name)
    if isinstance(value, bool) or isinstance(form.fields.get(name), forms.BooleanField):
        value = "true" if value else "false"
    return ("" if value is None else str(value)) in map(str, values)


def form_for(
    model: type[models.Model], sections: Sequence[Section], needed: Needed | None = None
) -> type[ModelForm]:
    base = type("Form", (ModelForm,), {"sections": sections, "needed": needed or {}})
    return forms.modelform_factory(model, base, field_names(sections))  # type: ignore[return-value]
