"""The pages that upload a file, and show what came of it."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import content_disposition_header

from core import permissions
from core.files import services
from core.files.downloads import attachment
from core.files.examples import examples
from core.files.filters import UploadFilters
from core.files.models import Upload
from core.tables.data import DataTable
from core.web import columns
from core.web.data_tables import exported, presented
from core.web.forms import ModelForm
from core.web.lists import EXPORTS, ListPage
from core.web.pages import Button, FormPage, Page, RecordPage


class UploadTable(columns.Table):
    """A row for each upload, with its result."""

    name = tables.Column("File", linkify=True)
    layout = tables.Column()
    status = columns.Status("Status", accessor="job__status")
    result = tables.Column("Result", accessor="job__message", orderable=False)
    received_at = columns.When("Received")
    actor = tables.Column("By", accessor="actor__name")


class UploadList(ListPage):
    """Every upload that the user may see."""

    model = Upload
    table_class = UploadTable
    filterset_class = UploadFilters
    related = ("job", "actor")
    title = "Files"
    lead = "Every file that was loaded, checked or refused."
    empty = "No files yet. Upload prices, meter data or a list of Resources."
    buttons = [Button("Upload a file", "upload-new", permissions.UPLOAD_FILES, icon="upload")]

    def rows(self) -> Any:
        return super().rows().defer("tables", "problems")


class UploadForm(ModelForm):
    """Asks for a file, and how to read it."""

    file = forms.FileField(
        help_text="CSV, XLSX or PSS/E RAW, plain or in a gzip or zip archive, up to 1 GB."
    )

    class Meta(ModelForm.Meta):
        model = Upload
        fields = ("file", "resource", "register_missing", "skip_unknown", "dry_run")
        help_texts = {
            "resource": "The Resource's code, for a file of meter data, SCED runs or SCED limits "
            "that names none."
        }


class NewUpload(FormPage):
    """Receives a file, and offers each layout's template."""

    permission = permissions.UPLOAD_FILES
    form_class = UploadForm
    template_name = "files/new.html"
    title = "Upload a file"
    submit_label = "Upload"
    back = "uploads"
    lead = "Tieline recognizes a file by its header. It stores the whole file or none of it."

    def context(self) -> dict[str, Any]:
        return {
            "examples": [each for each in examples() if each.layout.permission.allows(self.actor)]
        }

    def initial(self) -> dict[str, Any]:
        options = ("resource", "register_missing", "skip_unknown", "dry_run")
        return {name: self.asked(name) for name in options}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = super().build_form(**bound)
        if not self.actor.is_ercot:
            del form.fields["register_missing"]
        return form

    def perform(self, values: dict[str, Any]) -> Upload:
        return services.receive(name=values["file"].name, actor=self.actor, now=self.now, **values)


class UploadPage(RecordPage):
    """One upload's progress, problems and findings."""

    model = Upload
    template_name = "files/upload.html"
    buttons = [
        Button(
            "Upload another", "upload-new", permissions.UPLOAD_FILES, "outline-secondary", "upload"
        )
    ]

    @cached_property
    def found(self) -> list[DataTable]:
        return [DataTable.from_stored(stored) for stored in self.record.tables]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (kind := self.asked("export")) in EXPORTS:
            return exported(self.record.name, self.found, kind, self.asked("table") or "1")
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        upload = self.record
        # The way back to the form keeps the options, but a dry run that passed leads to a load.
        options = upload.options | {"dry_run": upload.dry_run and not upload.is_passed_dry_run}
        url = reverse("upload-new", query={name: each for name, each in options.items() if each})
        return {
            "again_url": url,
            "may_load": services.may_load(upload, self.actor),
            "kept_until": upload.received_at + services.DRY_RUN_KEPT,
            "tables": [presented(table) for table in self.found],
        }


class LoadDryRun(FormPage):
    """Loads the file that a dry run has passed."""

    model = Upload
    permission = permissions.UPLOAD_FILES
    submit_label = "Load this file"
    lead = "The file is checked again, and then stored whole or not at all."

    def context(self) -> dict[str, Any]:
        return {"title": f"Load {self.record}"}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        services.require_may_load(self.record, self.actor)
        return super().build_form(**bound)

    def perform(self, values: dict[str, Any]) -> Upload:
        return services.load_dry_run(self.record, actor=self.actor, now=self.now)


class Template(Page):
    """A layout's example, to fill in and upload."""

    permission = permissions.UPLOAD_FILES

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        name = self.asked("layout")
        for example in examples():
            if example.name == name:
                disposition = content_disposition_header(
                    as_attachment=True, filename=example.path.name
                )
                headers = {"Content-Disposition": disposition}
                return HttpResponse(example.template(), content_type="text/csv", headers=headers)
        return redirect("upload-new")


class Original(Page):
    """Sends an upload's file as it was received."""

    model = Upload

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(self.record.original, self.record.name)
