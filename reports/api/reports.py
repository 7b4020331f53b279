"""The API route of any `Report`."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import TableSerializer
from core.api.views import Endpoint
from reports.selectors.definition import Report


class ReportSerializer(serializers.Serializer):
    paragraphs = serializers.ListField(child=serializers.CharField())
    tables = TableSerializer(many=True)


def endpoint_for(report: Report) -> type[Endpoint]:
    parameters = [
        OpenApiParameter(each.name, str, description=each.help) for each in report.options
    ]

    class ReportEndpoint(Endpoint):
        permission = report.permission
        filter_backends = ()
        pagination_class = None
        summaries = {"list": f"Report: {report.title}"}
        is_one_object = True

        @extend_schema(description=report.lead, parameters=parameters, responses=ReportSerializer)
        def list(self, request: Request) -> Response:
            asked = report.read(request.query_params)
            report.check_days(asked, now=self.now)
            result = report.compute(asked, user=self.actor, now=self.now)
            return Response(
                {
                    "paragraphs": result.paragraphs,
                    "tables": [table.stored() for table in result.tables],
                }
            )

    return ReportEndpoint
