"""Postings, over REST."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from core.api.fields import ModelSerializer, TableSerializer
from core.api.views import ReadEndpoint
from core.web.data_tables import exported
from reports.filters import PostingFilters
from reports.models import Posting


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

    model = Posting
    filterset_class = PostingFilters
    permission = None
    related = ("organisation",)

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
