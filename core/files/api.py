from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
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

    @extend_schema(request=None, responses={202: UploadSerializer})
    @action(["post"], detail=True, permission=services.UPLOAD_FILES)
    def load(self, request: Request, pk: str) -> Response:
        """Queue the file of a dry run that succeeded in the last 7 days, as a new upload."""
        upload = services.load_dry_run(self.get_object(), actor=self.actor, now=self.now)
        return self.reply(upload, 202)
