"""Attachments, and the steps that can be taken on them."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from core.access import Permission
from core.attachments import services
from core.attachments.models import Attachment, attachable
from core.files.views import attachment
from core.permissions import ATTACH
from core.web.pages import FormPage, Page

READ_ATTACHMENTS = Permission.everyone("read attachments", applicants=True)


def attached_to(kind: str, pk: int, user: Any) -> Any:
    if kind not in attachable():
        raise Http404
    return get_object_or_404(attachable()[kind].objects.visible_to(user), pk=pk)


class AttachForm(forms.Form):
    file = forms.FileField(help_text=services.HELP)


class AttachPage(FormPage):
    permission = ATTACH
    form_class = AttachForm
    submit_label = "Attach"

    @cached_property
    def record(self) -> Any:
        return attached_to(self.kwargs["kind"], self.kwargs["pk"], self.actor)

    def context(self) -> dict[str, Any]:
        return {"title": f"Attach a file to {self.record}"}

    def perform(self, values: dict[str, Any]) -> Any:
        services.attach(self.record, values["file"], actor=self.actor, now=self.now)
        self.announce(self.record.change_note)
        return self.record


class Download(Page):
    model = Attachment
    permission = READ_ATTACHMENTS

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(self.record.blob, self.record.name)
