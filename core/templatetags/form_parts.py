"""Tags that draw a form's fields with their marks and errors, its summary and its token."""

from dataclasses import dataclass
from typing import Any

from django import forms, template
from django.db.models import BLANK_CHOICE_DASH
from django.forms.utils import flatatt
from django.utils.html import format_html

from core import market_time
from core.rows import CellError, RowsWidget
from core.web import form_tokens, unsent
from core.web.forms import Needed, field_names, holds

register = template.Library()

MARK = '<span class="asteriskField" aria-hidden="true"{}>*</span>'


@dataclass(frozen=True)
class ListedError:
    """One line of a form's error summary."""

    text: str
    # The id of the element to go to, if the error has one on the page.
    target: str = ""
    # The address of another page, if that is where it is fixed.
    address: str = ""


def _cell_error(field: forms.BoundField, message: str) -> CellError | None:
    widget = field.field.widget
    error = widget.locate(message) if isinstance(widget, RowsWidget) else None
    return error if error and 1 <= error.row_number <= len(field.value() or []) else None


def _target(field: forms.BoundField, message: str) -> str:
    sections = getattr(field.form, "sections", ())
    if field.is_hidden or (sections and field.name not in field_names(sections)):
        return ""
    if cell := _cell_error(field, message):
        return cell.cell_id(field.auto_id)
    is_group = isinstance(field.field.widget, forms.RadioSelect | forms.CheckboxSelectMultiple)
    return f"div_{field.auto_id}" if is_group else field.auto_id


@register.inclusion_tag("parts/error_summary.html")
def error_summary(form: forms.BaseForm, note: str = "") -> dict[str, Any]:
    """Every error, in the order of the page, each linked to its field."""
    errors = [
        ListedError(str(message), address=getattr(error, "address", ""))
        for error in form.non_field_errors().as_data()
        for message in error
    ]
    for name in dict.fromkeys([*field_names(getattr(form, "sections", ())), *form.fields]):
        for message in map(str, form.errors.get(name, ())):
            field = form[name]
            errors.append(ListedError(f"{field.label}: {message}", _target(field, message)))
    return {"errors": errors, "note": note}


@register.filter
def have_errors(fields: list[forms.BoundField]) -> bool:
    return any(field.errors for field in fields)


@register.simple_tag(takes_context=True)
def form_token(context: template.RequestContext) -> str:
    """A restored form keeps its token, in case it had been carried out after all."""
    restored = context.get("restored") or {}
    token = restored.get(form_tokens.FIELD) or form_tokens.issue(
        context.request, context.get("form")
    )
    return format_html('<input type="hidden" name="{}" value="{}">', form_tokens.FIELD, token)


@register.simple_tag(takes_context=True)
def has_unsent_form(context: template.RequestContext) -> bool:
    return unsent.is_waiting(context.request, now=market_time.now())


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


def _name_empty_choice(widget: forms.Widget, words: str) -> None:
    """Django draws it as a row of dashes."""
    if isinstance(widget, forms.Select):
        widget.choices = [
            ("", words) if choice in BLANK_CHOICE_DASH else choice for choice in widget.choices
        ]


@register.inclusion_tag("parts/field.html")
def form_field(field: forms.BoundField) -> dict[str, Any]:
    located = {message: _cell_error(field, message) for message in map(str, field.errors)}
    if isinstance(field.field.widget, RowsWidget):
        field.field.widget.cell_errors = [cell for cell in located.values() if cell]
    errors = [message for message, cell in located.items() if not cell]
    context = {"field": field, "errors": errors, "mark": "", "condition": ""}
    needed = _needed(field.form)
    _name_empty_choice(field.field.widget, "Select one" if field.name in needed else "None")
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
