from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint
from core.files import services
from core.files.models import Upload
from core.files.views import UploadFilters
from core.jobs.models import STATUS_CHOICES


class FileProblemSerializer(serializers.Serializer):
    file = serializers.CharField()
    sheet = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    message = serializers.CharField()


class UploadSerializer(ModelSerializer):
    file = serializers.FileField(write_only=True)
    status = serializers.ChoiceField(STATUS_CHOICES, source="job.status", read_only=True)
    percent = serializers.IntegerField(source="job.percent", read_only=True)
    message = serializers.CharField(source="job.message", read_only=True)
    problems = FileProblemSerializer(many=True, read_only=True)

    class Meta:
        model = Upload
        read_only_fields = ("id", "name", "layout", "received_at")
        fields = (
            *read_only_fields,
            *("file", "resource", "register_missing", "dry_run"),
            *("status", "percent", "message", "problems"),
        )


class UploadEndpoint(ReadEndpoint):
    """Files of any layout that Tieline reads."""

    model, serializer_class, filterset_class = Upload, UploadSerializer, UploadFilters
    related = ("job",)
    parser_classes = [parsers.MultiPartParser]
    permissions = {"create": services.UPLOAD_FILES}

    @extend_schema(responses={202: UploadSerializer})
    def create(self, request: Request) -> Response:
        """Queue a file. Read it back until its `status` is `succeeded` or `failed`."""
        values = self.parse()
        upload = services.receive(
            name=values["file"].name, actor=self.actor, now=self.now, **values
        )
        return self.reply(upload, 202)
