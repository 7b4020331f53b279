"""Fills a form again after someone else has changed its record, so that neither edit is lost.

The form is drawn from the record as it is now, and only what the user changed is laid over it.
"""

from dataclasses import dataclass
from typing import Any

from django import forms

from core import text
from core.history import Entry, Tracked, history
from core.rows import RowsInput
from core.web.forms import holds


@dataclass(frozen=True)
class Clash:
    """A field that both people changed, to different values."""

    label: str
    target: str
    theirs: str


@dataclass(frozen=True)
class Overtaken:
    """What happened to a record while its form was open."""

    entries: list[Entry]
    # The labels of the fields that now hold the other person's values.
    refreshed: list[str]
    clashes: list[Clash]


def as_it_was(record: Tracked, version: str) -> Tracked | None:
    """An unsaved copy of the record at an earlier version, if it had that version."""
    if not (version.isascii() and version.isdecimal()):
        return None
    kept = record.versions.filter(version=version[:9]).order_by("pgh_id").last()  # type: ignore[attr-defined]
    if kept is None:
        return None
    names = [field.attname for field in record._meta.concrete_fields]
    values = [getattr(kept if hasattr(kept, name) else record, name) for name in names]
    return type(record).from_db(record._state.db, names, values)


def entries_since(record: Tracked, earlier: Tracked | None) -> list[Entry]:
    entries = history(record)
    return [each for each in entries if each.version > earlier.version] if earlier else entries[-1:]


def typed_changes(posted: forms.BaseForm) -> dict[str, Any]:
    """What was typed in the fields that the user changed. A hidden section is not sent."""
    unsent = {
        name
        for section in getattr(posted, "sections", ())
        if section.when and section.when[0] in posted.fields and not holds(section.when, posted)
        for name in section.fields
    }
    return {
        field.name: field.data
        for field in posted
        if field.name not in unsent and _differs(field, field.data)
    }


def compare(
    read: forms.BaseForm | None,
    current: forms.BaseForm,
    typed: dict[str, Any],
    entries: list[Entry],
) -> Overtaken:
    """What this user and others have each changed.

    If the form that was `read` is not known, any typed value may replace someone else's.
    """
    refreshed = []
    clashes = []
    for field in current:
        is_theirs = read is None or (
            field.name in read.fields and read[field.name].initial != field.initial
        )
        if is_theirs and field.name in typed:
            if _differs(field, typed[field.name]):
                clashes.append(Clash(str(field.label), field.auto_id, _in_words(field)))
        elif is_theirs and read is not None:
            refreshed.append(str(field.label))
    return Overtaken(entries, refreshed, clashes)


def _differs(field: forms.BoundField, typed: Any) -> bool:
    """A browser sends back other line ends than it was given, and no part of a second."""
    shown = field.field.prepare_value(field.initial)
    is_text = isinstance(shown, str) and isinstance(typed, str)
    if is_text and shown.strip().splitlines() == typed.strip().splitlines():
        return False
    return field.field.has_changed(field.initial, typed)


def _in_words(field: forms.BoundField) -> str:
    if isinstance(field.field, RowsInput):
        rows = field.field.model_field.shown(field.initial or [])
        return "; ".join(", ".join(filter(None, row)) for row in rows)
    if isinstance(field.field, forms.ChoiceField):
        widgets = field.subwidgets
        return ", ".join(
            str(each.choice_label)
            for each in widgets
            if each.data["selected"] and each.data["value"] != ""
        )
    return text.show(field.initial)
