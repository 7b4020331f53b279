"""Attachments, over REST."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint
from core.attachments import services
from core.attachments.models import Attachment, attachable
from core.attachments.selectors import attached_to
from core.files.downloads import attachment
from core.permissions import ATTACH, READ_ATTACHMENTS


class AttachmentSerializer(ModelSerializer):
    file = serializers.FileField(write_only=True, help_text=services.HELP)
    record_type = serializers.ChoiceField(sorted(attachable()))
    size = serializers.IntegerField(source="blob.size", read_only=True)

    class Meta:
        model = Attachment
        fields = ("id", "record_type", "record_id", "file", "name", "size", "attached_at")
        read_only_fields = ("name", "attached_at")


class AttachmentFilters(django_filters.FilterSet):
    """Picks the attachments of one record."""

    record_type = django_filters.CharFilter()
    record_id = django_filters.NumberFilter()


class AttachmentEndpoint(ReadEndpoint):
    """Files that support a record, such as an executed agreement or a test report."""

    model = Attachment
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilters
    related = ("blob",)
    parser_classes = [parsers.MultiPartParser]
    permission = READ_ATTACHMENTS
    permissions = {"create": ATTACH}

    def create(self, request: Request) -> Response:
        values = self.parse()
        record = attached_to(values["record_type"], values["record_id"], self.actor)
        return self.reply(
            services.attach(record, values["file"], actor=self.actor, now=self.now), 201
        )

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def content(self, request: Request, pk: str) -> Any:
        """Download an attachment."""
        found = self.get_object()
        return attachment(found.blob, found.name)
