"""Postings, as pages and in the API. Public ones need no sign-in."""

from datetime import date, datetime
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from core import text
from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint
from core.web import charts, columns
from core.web.lists import EXPORTS, ChoiceFilter, Filters, ListPage, download
from core.web.pages import RecordPage
from reports.models import Audience, Posting
from reports.postings.content import Table

ROWS_SHOWN = 500


def export(posting: Posting, kind: str, number: str) -> Any:
    """A CSV holds one table, counted from 1, and a workbook all of them."""
    found = posting.tables
    chosen = dict(enumerate(found, 1)).get(
        int(number) if number.isdecimal() and len(number) < 4 else 0
    )
    if chosen is None:
        raise Http404
    sheets = {f"{n} {table.title}": table.with_header() for n, table in enumerate(found, 1)}
    return download(posting.title, kind, chosen.with_header(), sheets)


def chart_of(table: Table) -> charts.Chart | None:
    if not (table.plot and table.rows):
        return None
    labels = [row[0] for row in table.rows]
    series = {
        name: [row[table.columns.index(name)] for row in table.rows] for name in table.plot.series
    }
    if isinstance(labels[0], datetime):
        return charts.by_hour(table.title, series, labels, marks=table.plot.marks)
    if isinstance(labels[0], date):
        return charts.by_day(table.title, series, labels, marks=table.plot.marks)
    return charts.by_name(table.title, series, list(map(text.show, labels)), marks=table.plot.marks)


def presented(table: Table) -> dict[str, Any]:
    """For templates/parts/data_table.html."""
    figures = [kind == "number" for kind in table.types]
    return {
        "title": table.title,
        "chart": chart_of(table),
        "columns": list(zip(table.columns, figures, strict=True)),
        "rows": [list(zip(row, figures, strict=True)) for row in table.rows[:ROWS_SHOWN]],
        "hidden": max(0, len(table.rows) - ROWS_SHOWN),
    }


class PostingFilters(Filters):
    searched = ("title", "period", "section")
    audience = ChoiceFilter(choices=Audience.choices(), label="Area")
    kind = django_filters.CharFilter(label="Kind")
    versions = django_filters.ChoiceFilter(
        choices=[("all", "All")], empty_label="Latest", label="Versions", method="keep_all"
    )

    def filter_queryset(self, rows: Any) -> QuerySet:
        return super().filter_queryset(
            rows if self.form.cleaned_data.get("versions") else rows.newest()
        )


class PostingTable(columns.Table):
    title = tables.Column(linkify=True)
    kind = columns.Code()
    section = tables.Column()
    audience = tables.Column("Area")
    organisation = columns.Code("For", accessor="organisation__code")
    version = columns.Figure()
    posted_at = columns.When()


class PostingList(ListPage):
    model, table_class, filterset_class = Posting, PostingTable, PostingFilters
    permission, related, title = None, ("organisation",), "Postings"
    lead = (
        "Public postings are for anyone, Secure for Market Participants, "
        "and Certified for one of them."
    )
    empty = "Nothing has been posted yet."

    def rows(self) -> Any:
        return super().rows().defer("content")


class PostingPage(RecordPage):
    model, permission, template_name = Posting, None, "reports/posting.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (kind := self.asked("export")) in EXPORTS:
            return export(self.record, kind, self.asked("table") or "1")
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        return {
            "tables": [presented(table) for table in self.record.tables],
            "latest": self.rows()
            .filter(subject=self.record.subject)
            .newest()
            .defer("content")
            .get(),
        }


class PostingSerializer(ModelSerializer):
    paragraphs = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Posting
        fields: tuple[str, ...] = (
            "id",
            "kind",
            "period",
            "title",
            "section",
            "audience",
            "organisation",
            "version",
            "posted_at",
            "paragraphs",
        )


class PostedTableSerializer(serializers.Serializer):
    title = serializers.CharField()
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_null=True))
    )


class PostingDetailSerializer(PostingSerializer):
    tables = PostedTableSerializer(source="content", many=True)

    class Meta(PostingSerializer.Meta):
        fields = (*PostingSerializer.Meta.fields, "tables")


class PostingEndpoint(ReadEndpoint):
    """Published reports. With no token, only the Public ones."""

    model, filterset_class, permission, related = Posting, PostingFilters, None, ("organisation",)

    def get_serializer_class(self) -> type[PostingSerializer]:
        return PostingDetailSerializer if self.detail else PostingSerializer

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return queryset if self.detail else super().filter_queryset(queryset.defer("content"))

    @extend_schema(
        operation_id="postings_download",
        parameters=[OpenApiParameter("table", int)],
        responses={(200, "*/*"): bytes},
    )
    @action(detail=True, url_path="(?P<kind>csv|xlsx)")
    def download(self, request: Request, pk: str, kind: str) -> Any:
        """A CSV holds one `table`, counted from 1, and a workbook all of them."""
        return export(self.get_object(), kind, request.query_params.get("table", "1"))
