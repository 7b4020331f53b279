"""Lists that filter, sort, page and export."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django_tables2.rows import BoundRow

from core.tables import export
from core.web.forms import DayInput
from core.web.pages import Page

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
EXPORTS = ("csv", "xlsx")


def download(
    name: str, kind: str, rows: export.Rows, sheets: Mapping[str, export.Rows] | None = None
) -> Any:
    """A CSV holds `rows`. So does a workbook, unless it is given several `sheets`."""
    disposition = content_disposition_header(as_attachment=True, filename=f"{slugify(name)}.{kind}")
    headers = {"Content-Disposition": disposition}
    if kind == "xlsx":
        return HttpResponse(export.workbook(sheets or {name: rows}), XLSX, headers=headers)
    lines = export.csv_lines(rows)
    return StreamingHttpResponse(lines, content_type="text/csv; charset=utf-8", headers=headers)


def matching(rows: QuerySet, fields: Sequence[str], words: str) -> QuerySet:
    """The rows in which every word appears in one of the fields."""
    for word in words.replace("\0", " ").split()[:10]:
        rows = rows.filter(Q(*[(f"{name}__icontains", word) for name in fields], _connector="OR"))
    return rows


class Filters(django_filters.FilterSet):
    """The base of a list's filters, with its search. The page and the API route share them."""

    searched: ClassVar[Sequence[str]] = ()
    q = django_filters.CharFilter(label="Search", method="search")

    def search(self, rows: QuerySet, name: str, words: str) -> QuerySet:
        return matching(rows, self.searched, words)

    def keep_all(self, rows: QuerySet, name: str, value: object) -> QuerySet:
        """A filter method that keeps every row, for a filter that `filter_queryset` applies,
        because its absence means something too.
        """
        return rows


class ChoiceFilter(django_filters.ChoiceFilter):
    """Picks rows by one of some choices, or All."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, empty_label="All", **kwargs)


class DayFilter(django_filters.DateFilter):
    """Picks rows by a day."""

    field_class = DayInput


class CodeFilter(django_filters.CharFilter):
    """Picks rows by a code, typed in any case."""

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        return super().filter(rows, (value or "").upper())


class ListPage(Page):
    """A list of records.

    To open on what is current, name those rows in `current_label`, as in "Open and upcoming", and
    pick them in `current`. The page then has a switch between them and All, which is
    `?scope=current` or `?scope=all`. Until one is selected, a search or a filter looks through all
    rows. The API does not use it.
    """

    current_label = ""
    template_name = "list.html"
    table_class: ClassVar[type[tables.Table]]
    filterset_class: ClassVar[type[django_filters.FilterSet]]
    empty = "Nothing is here yet."
    per_page = 50

    def current(self, rows: Any) -> Any:
        """Those of the filtered rows that `current_label` names."""
        return rows

    @cached_property
    def shows_current(self) -> bool:
        if not self.current_label:
            return False
        if self.asked("scope") in ("current", "all"):
            return self.asked("scope") == "current"
        # The page's export links say which they want. A bare one has always meant every row.
        return not (self.filters.form.has_changed() or self.asked("export"))

    @cached_property
    def filters(self) -> Any:
        return self.filterset_class(self.request.GET, self.rows(), request=self.request)

    @cached_property
    def table(self) -> Any:
        rows = self.filters.qs if self.filters.is_valid() else self.filters.queryset.none()
        if self.shows_current:
            rows = self.current(rows)
        table = self.table_class(rows, order_by=self.request.GET.get("sort") or None)
        table.request = self.request
        if order := table.data.data.query.order_by:
            # Ties are broken by id, or rows could repeat or vanish between pages.
            table.data.data = table.data.data.order_by(*order, "pk")
        return table

    def export_rows(self, rows: QuerySet) -> Iterable[Sequence[Any]]:
        return _table_values(self.table, rows)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        kind = request.GET.get("export")
        if kind in EXPORTS and self.filters.is_valid():
            return download(self.title, kind, self.export_rows(self.table.data.data))
        paginator = self.table.paginate(per_page=self.per_page).paginator
        self.table.page = paginator.get_page(request.GET.get("page"))
        form: forms.Form = self.filters.form
        context = self.get_context_data(
            table=self.table,
            filters=form,
            empty=self.empty,
            is_filtered=form.has_changed(),
            current_label=self.current_label,
            scope="current" if self.shows_current else self.asked("scope") or None,
            has_only_past=self.shows_current and not paginator.count and self.filters.qs.exists(),
        )
        return self.render_to_response(context)


def _table_values(table: Any, rows: QuerySet) -> Iterator[list[Any]]:
    columns = [c for c in table.columns.iterall() if not c.column.exclude_from_export]
    yield [str(column.header) for column in columns]
    for record in rows.iterator(2000):
        row = BoundRow(record, table)
        yield [row.get_cell_value(column.name) for column in columns]
