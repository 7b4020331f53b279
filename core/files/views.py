from typing import Any

import django_tables2 as tables
from django import forms
from django.http import Http404, HttpRequest, StreamingHttpResponse
from django.urls import reverse
from django.utils.http import content_disposition_header

from core.files import blobs, services
from core.files.models import Blob, Upload
from core.jobs.models import STATUS_CHOICES, JobStatus
from core.tables.layout import layouts
from core.web import columns
from core.web.forms import ModelForm
from core.web.lists import ChoiceFilter, Filters, ListPage
from core.web.pages import Button, FormPage, Page, RecordPage


def attachment(blob: Blob | None, name: str) -> StreamingHttpResponse:
    """A stored file, only ever as a download."""
    if blob is None:
        raise Http404
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return StreamingHttpResponse(
        blobs.read(blob), content_type="application/octet-stream", headers=headers
    )


class UploadFilters(Filters):
    searched = ("name", "layout")
    status = ChoiceFilter("job__status", choices=STATUS_CHOICES, label="Status")


class UploadTable(columns.Table):
    name = tables.Column("File", linkify=True)
    layout = tables.Column()
    status = columns.Status("Status", accessor="job__status")
    result = tables.Column("Result", accessor="job__message", orderable=False)
    received_at = columns.When("Received")
    actor = tables.Column("By", accessor="actor__name")


class UploadList(ListPage):
    model, table_class, filterset_class = Upload, UploadTable, UploadFilters
    related = ("job", "actor")
    title = "Files"
    lead = "Every file that was loaded, checked or refused."
    empty = "No files yet. Upload prices, meter data or a list of Resources."
    buttons = [Button("Upload a file", "upload-new", services.UPLOAD_FILES, icon="upload")]


class UploadForm(ModelForm):
    file = forms.FileField(help_text="CSV or XLSX, plain or in a gzip or zip archive, up to 1 GB.")

    class Meta(ModelForm.Meta):
        model = Upload
        fields = ("file", "resource", "register_missing", "dry_run")


class NewUpload(FormPage):
    permission, form_class = services.UPLOAD_FILES, UploadForm
    template_name = "files/new.html"
    title, submit_label, back = "Upload a file", "Upload", "uploads"
    lead = "Tieline tells the layout from the header. A file is stored whole or not at all."

    def context(self) -> dict[str, Any]:
        return {"layouts": [each for each in layouts() if each.permission.allows(self.actor)]}

    def initial(self) -> dict[str, Any]:
        return {name: self.asked(name) for name in ("resource", "register_missing", "dry_run")}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = super().build_form(**bound)
        if not self.actor.is_ercot:
            del form.fields["register_missing"]
        return form

    def perform(self, values: dict[str, Any]) -> Upload:
        return services.receive(name=values["file"].name, actor=self.actor, now=self.now, **values)


class UploadPage(RecordPage):
    model, template_name = Upload, "files/upload.html"
    buttons = [
        Button("Upload another", "upload-new", services.UPLOAD_FILES, "outline-secondary", "upload")
    ]

    def context(self) -> dict[str, Any]:
        """The way back to the form keeps the options, but a dry run that passed leads to a load."""
        upload = self.record
        options = {
            "resource": upload.resource,
            "register_missing": upload.register_missing,
            "dry_run": upload.dry_run and upload.job.status == JobStatus.FAILED,
        }
        url = reverse("upload-new", query={name: each for name, each in options.items() if each})
        return {"again_url": services.UPLOAD_FILES.allows(self.actor) and url}


class Original(Page):
    model = Upload

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(self.record.original, self.record.name)
