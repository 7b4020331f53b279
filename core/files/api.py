"""Uploads, and rows sent as JSON, over REST."""

import csv
import io
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import locks
from core.api.fields import ModelSerializer, Serializer
from core.api.views import Endpoint, ReadEndpoint
from core.errors import Problems
from core.files import services
from core.files.filters import UploadFilters
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs.models import STATUS_CHOICES, JobStatus
from core.permissions import UPLOAD_FILES
from core.tables.cells import squash
from core.tables.layout import layouts
from core.tables.problems import FileProblem

MAX_ROWS = 100_000
FIRST_DATA_LINE = 2


class FileProblemSerializer(serializers.Serializer):
    file = serializers.CharField()
    sheet = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    message = serializers.CharField()


class FileTableSerializer(serializers.Serializer):
    title = serializers.CharField()
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_null=True, allow_blank=True))
    )


class UploadSerializer(ModelSerializer):
    file = serializers.FileField(write_only=True)
    status = serializers.ChoiceField(STATUS_CHOICES, source="job.status", read_only=True)
    percent = serializers.IntegerField(source="job.percent", read_only=True)
    message = serializers.CharField(source="job.message", read_only=True)
    problems = FileProblemSerializer(many=True, read_only=True)
    tables = FileTableSerializer(
        many=True, read_only=True, help_text="What loading found, such as each row's decision."
    )
    loaded_as = serializers.IntegerField(
        source="loaded_as_id",
        read_only=True,
        allow_null=True,
        help_text="For a dry run, the upload that then loaded its file.",
    )

    class Meta:
        model = Upload
        read_only_fields = ("id", "name", "layout", "received_at")
        fields = (
            *read_only_fields,
            *("file", "resource", "register_missing", "skip_unknown", "dry_run"),
            *("status", "percent", "message", "problems", "tables", "loaded_as"),
        )


class UploadEndpoint(ReadEndpoint):
    """Files of any layout that Tieline reads."""

    model = Upload
    serializer_class = UploadSerializer
    filterset_class = UploadFilters
    related = ("job",)
    parser_classes = [parsers.MultiPartParser]
    permissions = {"create": UPLOAD_FILES}
    dry_run_actions = ("create",)

    @extend_schema(responses={202: UploadSerializer})
    def create(self, request: Request) -> Response:
        """Queue a file. Read it back until its `status` is `succeeded` or `failed`."""
        values = self.parse()
        upload = services.receive(
            name=values["file"].name, actor=self.actor, now=self.now, **values
        )
        return self.reply(upload, 202)

    @extend_schema(request=None, responses={202: UploadSerializer})
    @action(["post"], detail=True, permission=UPLOAD_FILES)
    def load(self, request: Request, pk: str) -> Response:
        """Queue the file of a dry run that succeeded in the last 7 days, as a new upload."""
        upload = services.load_dry_run(self.get_object(), actor=self.actor, now=self.now)
        return self.reply(upload, 202)


class BatchSerializer(Serializer):
    rows = serializers.ListField(
        child=serializers.DictField(),
        allow_empty=False,
        max_length=MAX_ROWS,
        help_text="Objects whose keys are the column names of any file layout.",
    )
    dry_run = serializers.BooleanField(default=False)
    register_missing = serializers.BooleanField(
        default=False, help_text="Create the units that the rows name and the registry lacks."
    )
    skip_unknown = serializers.BooleanField(
        default=False,
        help_text="Leave out the rows of Resources that are not registered, and name them.",
    )


class BatchReceiptSerializer(UploadSerializer):
    """The upload that a batch became."""

    ignored_columns = serializers.SerializerMethodField()

    class Meta(UploadSerializer.Meta):
        fields = (*UploadSerializer.Meta.fields, "ignored_columns")  # type: ignore[assignment]

    def get_ignored_columns(self, upload: Upload) -> list[str]:
        """The rows' keys that the layout does not read, such as a misspelled one."""
        keys = list(dict.fromkeys(key for row in self.context["rows"] for key in row))
        squashed = [squash(key) for key in keys]
        layout = next(each for each in layouts() if each.title == upload.layout)
        read = {at for column in layout.columns for at in column.positions(squashed)}
        return [key for at, key in enumerate(keys) if at not in read]


class BatchEndpoint(Endpoint):
    """COPs, telemetry, quantities or any other layout's rows, without making a file."""

    serializer_class = BatchSerializer
    permission = UPLOAD_FILES
    dry_run_actions = ("create",)

    @extend_schema(responses={201: BatchReceiptSerializer})
    def create(self, request: Request) -> Response:
        """Send rows without a file. All are stored or none."""
        values = self.parse()
        upload = services.receive(
            _as_csv(values["rows"]),
            name="API batch.csv",
            dry_run=values["dry_run"],
            register_missing=values["register_missing"],
            skip_unknown=values["skip_unknown"],
            is_awaited=True,
            actor=self.actor,
            now=self.now,
        )
        assert upload.job_id
        jobs.run(upload.job_id)
        upload.refresh_from_db()
        job = upload.job
        assert job
        if not job.is_finished:
            raise locks.Busy
        _problems_by_row(upload).raise_if_any()
        if job.status != JobStatus.SUCCEEDED:
            raise RuntimeError(job.message)
        return Response(BatchReceiptSerializer(upload, context={"rows": values["rows"]}).data, 201)


def _as_csv(given: list[dict[str, Any]]) -> io.BytesIO:
    """A file with one line for each row, under a header of every key that any row has."""
    rows = [{key: _on_one_line(cell) for key, cell in row.items()} for row in given]
    header = list(dict.fromkeys(key for row in rows for key in row))
    text = io.StringIO()
    writer = csv.DictWriter(text, header)
    writer.writeheader()
    writer.writerows(rows)
    return io.BytesIO(text.getvalue().encode(errors="replace"))


def _on_one_line(cell: object) -> str:
    return "" if cell is None else " ".join(str(cell).split())


def _problems_by_row(upload: Upload) -> Problems:
    """The file's problems under their places in the request, such as `rows.0.HSL`."""
    problems = Problems()
    for stored in upload.problems:
        problem = FileProblem(**stored)
        place = "rows"
        if problem.row and problem.row >= FIRST_DATA_LINE:
            place = f"rows.{problem.row - FIRST_DATA_LINE}.{problem.column}"
        problems.add(place.rstrip("."), problem.message)
    return problems
