"""Pages for a record that its owner keeps through one `save` service."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, ClassVar

from django import forms
from django.db.models import QuerySet
from django.urls import URLPattern, path

from core import history
from core.access import Permission
from core.web.forms import DayInput, Needed, Section, field_names, form_for
from core.web.lists import DayFilter, Filters
from core.web.pages import FormPage, Page, RecordPage


class AsOfForm(forms.Form):
    """Asks for a past day on which to view a record."""

    as_of = DayInput(label="As of", required=False)

    @property
    def day(self) -> date | None:
        return self.cleaned_data["as_of"] if self.is_valid() else None


class AsOfFilters(Filters):
    """Filters for records with a history.

    With `as_of`, lists each record as it stood at the end of that day.
    """

    as_of = DayFilter(label="As of", method="keep_all")

    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        day = self.form.cleaned_data.get("as_of")
        return super().filter_queryset(history.as_of(rows, day) if day else rows)


class DetailPage(RecordPage):
    """A record's fields in sections, as they are or as of a past day."""

    template_name = "record.html"
    sections: ClassVar[Sequence[Section]] = ()
    summary_fields = ""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = AsOfForm(self.request.GET)
        record = self.record
        only = self.model._default_manager.filter(pk=record.pk)
        context = {
            "filters": form,
            "as_of": form.day,
            "shown": history.as_of(only, form.day).first() if form.day else record,
            "sections": self.sections,
            "summary_fields": self.summary_fields,
            "may_edit": record.may_edit(self.actor),
        }
        return super().get_context_data(**(context | kwargs))


class EditPage(FormPage):
    """The form that creates a record or changes it.

    `save` takes the record, or None for a new one, then the values, the actor and the time.
    """

    sections: ClassVar[Sequence[Section]]
    save: ClassVar[Callable[..., Any]]
    permission: Permission
    needed: ClassVar[Needed] = {}
    fixed: ClassVar[Sequence[str]] = ()
    to_the_second: ClassVar[Sequence[str]] = ()

    def context(self) -> dict[str, Any]:
        return {"title": f"Edit {self.record}"} if self.record else {}

    def initial(self) -> dict[str, Any]:
        names = field_names(self.sections) if self.record else []
        return {name: getattr(self.record, name) for name in names}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = form_for(self.model, self.sections, self.needed)(initial=self.initial(), **bound)
        for field in form.fields.values():
            rows = getattr(field, "queryset", None)
            if rows is not None and hasattr(rows, "visible_to"):
                field.queryset = rows.visible_to(self.actor)  # type: ignore[attr-defined]
        if self.record:
            for name in self.fixed:
                form.fields[name].disabled = True
        else:
            form.fields.pop("is_void", None)  # Only what has been entered can be an error.
        for name in self.to_the_second:
            form.fields[name].widget.attrs["step"] = 1
        return form

    def perform(self, values: dict[str, Any]) -> Any:
        record = type(self).save(self.record, values, actor=self.actor, now=self.now)
        self.announce("Saved.")
        return record


def record_routes(
    prefix: str, name: str, listing: type[Page], detail: type[Page], edit: type[Page]
) -> list[URLPattern]:
    return [
        path(prefix, listing.as_view(), name=f"{name}s"),
        path(f"{prefix}new/", edit.as_view(), name=f"{name}-new"),
        path(f"{prefix}<int:pk>/", detail.as_view(), name=name),
        path(f"{prefix}<int:pk>/edit/", edit.as_view(), name=f"{name}-edit"),
    ]
