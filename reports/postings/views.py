"""Postings, as pages and in the API. Public ones need no sign-in."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from core.api.fields import ModelSerializer, TableSerializer
from core.api.views import ReadEndpoint
from core.web import columns
from core.web.data_tables import exported, presented
from core.web.lists import EXPORTS, ChoiceFilter, Filters, ListPage
from core.web.pages import RecordPage
from reports.models import Audience, Posting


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
            return exported(self.record.title, self.record.tables, kind, self.asked("table") or "1")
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


class PostingDetailSerializer(PostingSerializer):
    tables = TableSerializer(source="content", many=True)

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
        """Download a posting. A CSV holds one `table`, counted from 1, and a workbook all."""
        posting = self.get_object()
        return exported(posting.title, posting.tables, kind, request.query_params.get("table", "1"))
