"""Attachments, as pages and in the API."""

from functools import cached_property
from typing import Any

import django_filters
from django import forms
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import PARTICIPANTS, STAFF_ROLES, Permission
from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint
from core.attachments import services
from core.attachments.models import Attachment, attachable
from core.files.views import attachment
from core.web.pages import FormPage, Page

ATTACH = Permission("attach files", STAFF_ROLES, PARTICIPANTS, applicants=True)
READ_ATTACHMENTS = Permission.everyone("read attachments", applicants=True)


def _record(kind: str, pk: int, user: Any) -> Any:
    if kind not in attachable():
        raise Http404
    return get_object_or_404(attachable()[kind].objects.visible_to(user), pk=pk)


class AttachForm(forms.Form):
    file = forms.FileField(help_text=services.HELP)


class AttachPage(FormPage):
    permission, form_class, submit_label = ATTACH, AttachForm, "Attach"

    @cached_property
    def record(self) -> Any:
        return _record(self.kwargs["kind"], self.kwargs["pk"], self.actor)

    def context(self) -> dict[str, Any]:
        return {"title": f"Attach a file to {self.record}"}

    def perform(self, values: dict[str, Any]) -> Any:
        services.attach(self.record, values["file"], actor=self.actor, now=self.now)
        self.announce(self.record.change_note)
        return self.record


class Download(Page):
    model, permission = Attachment, READ_ATTACHMENTS

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(self.record.blob, self.record.name)


class AttachmentSerializer(ModelSerializer):
    file = serializers.FileField(write_only=True, help_text=services.HELP)
    record_type = serializers.ChoiceField(sorted(attachable()))
    size = serializers.IntegerField(source="blob.size", read_only=True)

    class Meta:
        model = Attachment
        fields = ("id", "record_type", "record_id", "file", "name", "size", "attached_at")
        read_only_fields = ("name", "attached_at")


class AttachmentFilters(django_filters.FilterSet):
    record_type = django_filters.CharFilter()
    record_id = django_filters.NumberFilter()


class AttachmentEndpoint(ReadEndpoint):
    """Files that support a record, such as an executed agreement or a test report."""

    model, serializer_class, filterset_class = Attachment, AttachmentSerializer, AttachmentFilters
    related, parser_classes = ("blob",), [parsers.MultiPartParser]
    permission, permissions = READ_ATTACHMENTS, {"create": ATTACH}

    def create(self, request: Request) -> Response:
        values = self.parse()
        record = _record(values["record_type"], values["record_id"], self.actor)
        return self.reply(
            services.attach(record, values["file"], actor=self.actor, now=self.now), 201
        )

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def content(self, request: Request, pk: str) -> Any:
        """Download an attachment."""
        found = self.get_object()
        return attachment(found.blob, found.name)
