"""Rows sent as JSON, which are loaded at once as if they were a file."""

import csv
import io

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core import locks
from core.api.fields import Serializer
from core.api.views import Endpoint
from core.errors import Problems
from core.files import services
from core.files.api import UploadSerializer
from core.jobs import services as jobs

MOST_ROWS = 100_000


class BatchSerializer(Serializer):
    rows = serializers.ListField(
        child=serializers.DictField(),
        allow_empty=False,
        max_length=MOST_ROWS,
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


class BatchEndpoint(Endpoint):
    """COPs, telemetry, quantities or any other layout's rows, without making a file."""

    serializer_class = BatchSerializer
    permission = services.UPLOAD_FILES

    @extend_schema(responses={201: UploadSerializer})
    def create(self, request: Request) -> Response:
        """Send rows without a file. All are stored or none."""
        values = self.parse()
        text = io.StringIO()
        rows = [
            {key: " ".join(str("" if cell is None else cell).split()) for key, cell in row.items()}
            for row in values["rows"]
        ]
        writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
        file = io.BytesIO(text.getvalue().encode(errors="replace"))
        upload = services.receive(
            file,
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
        problems = Problems()
        for problem in upload.problems:
            place = (
                f"rows.{problem['row'] - 2}.{problem['column']}"
                if (problem["row"] or 0) > 1
                else "rows"
            )
            problems.add(place.rstrip("."), problem["message"])
        problems.raise_if_any()
        if job.status != "succeeded":
            raise RuntimeError(job.message)
        return Response(UploadSerializer(upload).data, 201)
