"""Tags that draw a form's fields, with their marks and errors."""

from typing import Any

from django import forms, template
from django.forms.utils import flatatt
from django.utils.html import format_html

from core.web.forms import Needed, holds

register = template.Library()

MARK = '<span class="asteriskField" aria-hidden="true"{}>*</span>'


def _needed(form: forms.BaseForm) -> Needed:
    """The fields that are or may become required. One that cannot be changed needs no mark."""
    required = {name: None for name, field in form.fields.items() if field.required}
    return {
        name: condition
        for name, condition in (dict(getattr(form, "needed", {})) | required).items()
        if name in form.fields and not (form.fields[name].disabled or form[name].is_hidden)
    }


@register.filter
def has_marks(form: forms.BaseForm) -> bool:
    return bool(_needed(form))


@register.inclusion_tag("parts/field.html")
def form_field(field: forms.BoundField) -> dict[str, Any]:
    context = {"field": field, "errors": field.errors, "mark": "", "condition": ""}
    needed = _needed(field.form)
    if field.name not in needed:
        return context
    condition = needed[field.name]
    is_needed = condition is None or holds(condition, field.form)
    if is_needed:
        field.field.widget.attrs["aria-required"] = "true"
    context["mark"] = format_html(MARK, flatatt({"hidden": not is_needed}))
    if condition:
        other, values = condition
        context["condition"] = flatatt(
            {"data-needed-when": other, "data-needed-values": " ".join(map(str, values))}
        )
    return context
