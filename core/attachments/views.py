"""The pages that attach a file and download one."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest

from core.attachments import services
from core.attachments.models import Attachment
from core.attachments.selectors import attached_to
from core.files.downloads import attachment
from core.permissions import ATTACH, READ_ATTACHMENTS
from core.web.pages import FormPage, Page


class AttachForm(forms.Form):
    """Asks for the file."""

    file = forms.FileField(help_text=services.HELP)


class AttachPage(FormPage):
    """Attaches a file to a record of any kind that takes one."""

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
    """Sends an attachment's file."""

    model = Attachment
    permission = READ_ATTACHMENTS

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(self.record.blob, self.record.name)
