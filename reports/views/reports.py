"""The page of any `Report`."""

from datetime import date, datetime
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from core.errors import InvalidInput, Refusal
from core.tables.export import MAX_SHEET_ROWS
from core.web.data_tables import exported, presented
from core.web.forms import InstantInput
from core.web.lists import EXPORTS
from core.web.pages import Page
from reports.selectors.definition import Option, Report

INPUT_TYPES = {"day": "date", "time": "datetime-local", "month": "month", "number": "number"}


def _as_typed(option: Option, value: Any) -> str:
    if isinstance(value, datetime):
        return str(InstantInput().prepare_value(value))
    return (
        f"{value:%Y-%m}" if option.kind == "month" and isinstance(value, date) else str(value or "")
    )


class ReportPage(Page):
    template_name = "reports/report.html"
    report: Report = None  # type: ignore[assignment]  # as_view() sets only attributes that exist.

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        report = self.report
        kind = self.asked("export")
        typed = {
            each.name: self.asked(each.name) or _as_typed(each, each.default(self.now))
            for each in report.options
        }
        form = forms.Form(typed)
        for option in report.options:
            # A time picker cannot show an offset.
            has_offset = len(typed[option.name]) > len("2026-11-01T01:30:00")
            widget: forms.Widget = forms.TextInput(
                {"type": "text" if has_offset else INPUT_TYPES.get(option.kind, "text")}
            )
            if option.choices:
                widget = forms.Select(choices=[(each, each.title()) for each in option.choices])
            form.fields[option.name] = forms.CharField(required=False, widget=widget)
        context: dict[str, Any] = {"filters": form, "report": report}
        try:
            asked = report.read(typed)
            report.check_days(asked, now=self.now)
            result = report.compute(asked, user=self.actor, now=self.now, as_ercot=kind == "ercot")
            if kind == "xlsx" and any(len(each.rows) >= MAX_SHEET_ROWS for each in result.tables):
                raise Refusal("A worksheet cannot hold this many rows. Download the CSV instead.")
            if kind in (*EXPORTS, "ercot"):
                return exported(report.title, result.tables, kind, self.asked("table") or "1")
            context |= {
                "paragraphs": result.paragraphs,
                "tables": [presented(table) for table in result.tables],
            }
        except InvalidInput as invalid:
            for field, problems in invalid.problems.items():
                form.add_error(field, forms.ValidationError(problems))
        return self.render_to_response(self.get_context_data(**context))


def page_for(report: Report) -> Any:
    about = {
        "report": report,
        "permission": report.permission,
        "title": report.title,
        "lead": report.lead,
    }
    return type("Page", (ReportPage,), about).as_view()  # type: ignore[attr-defined]
