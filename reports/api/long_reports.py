"""The API routes of the reports that are one long table, and so are paged like any list."""

from collections.abc import Sequence
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from core.api.fields import DayField, InstantField, MoneyField, QuantityField
from core.api.policies import Pagination
from core.api.views import Endpoint
from core.errors import Conflict
from reports.selectors import charges, intervals, outage_capacity
from reports.selectors.definition import Report

EDITION = "edition"
MOVED = "The report has changed since its first page was read. Start again from the first page."


class RowsEndpoint(Endpoint):
    """A `Report` with one table. The serializer's fields are its columns, in order."""

    report: ClassVar[Report]
    filter_backends = ()
    notes: Sequence[str] = ()

    def page_of(self, query: type[serializers.Serializer]) -> Response:
        asked = self.parse(query, data=self.request.query_params)
        self.report.check_days(asked, now=self.now)
        result = self.report.compute(asked, user=self.actor, now=self.now)
        self.notes = result.paragraphs
        [table] = result.tables
        shape: Any = self.get_serializer()
        page = self.paginator.paginate_queryset(table.rows, self.request, self)
        named = [dict(zip(shape.fields, row, strict=True)) for row in page]
        return self.get_paginated_response(self.get_serializer(named, many=True).data)


class CapacityQuery(serializers.Serializer):
    start = InstantField(default=None, help_text="The top of an hour. This hour by default.")
    hours = serializers.IntegerField(default=outage_capacity.DEFAULT_HOURS)


class CapacityRowSerializer(serializers.Serializer):
    hour_start = InstantField()
    forecast_zone = serializers.CharField()
    irr_mw = QuantityField(18, 6)
    other_mw = QuantityField(18, 6)
    new_equipment_mw = QuantityField(18, 6)


class WeekToAPage(Pagination):
    """Pages that hold a week of hours for every Forecast Zone."""

    page_size = 1000


class CapacityEndpoint(RowsEndpoint):
    """The hourly capacity of Resource Outages (3.2.3(1)(b))."""

    report = outage_capacity.REPORT
    serializer_class = CapacityRowSerializer
    pagination_class = WeekToAPage
    summaries = {"list": f"Report: {report.title}"}

    @extend_schema(parameters=[CapacityQuery])
    def list(self, request: Request) -> Response:
        return self.page_of(CapacityQuery)


class LongPages(Pagination):
    """Pages of `LongRows`. Their links name the edition, so that no row is lost or sent twice."""

    page_size = 1000
    max_page_size = 10_000

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        self.edition = queryset.edition
        self.notes = view.notes
        if request.query_params.get(EDITION) not in (None, "", self.edition):
            raise Conflict(MOVED)
        return super().paginate_queryset(queryset, request, view)

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        for name in ("next", "previous"):
            if link := response.data[name]:
                response.data[name] = replace_query_param(link, EDITION, self.edition)
        response.data["notes"] = self.notes
        return response

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        page = super().get_paginated_response_schema(schema)
        page["properties"]["notes"] = {
            "type": "array",
            "items": {"type": "string"},
            "description": "What the results lack, such as days that are not settled.",
        }
        return page

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        edition = {
            "name": EDITION,
            "in": "query",
            "required": False,
            "schema": {"type": "string"},
            "description": "Set by the `next` and `previous` links.",
        }
        return [*super().get_schema_operation_parameters(view), edition]


class DaysQuery(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "from": DayField(required=False, help_text="Two weeks ago by default."),
            "to": DayField(required=False, help_text="Included. Yesterday by default."),
        }


class DaysEndpoint(RowsEndpoint):
    """A long report over a range of Operating Days."""

    pagination_class = LongPages
    other_errors = {"409": MOVED}
    query_class: ClassVar[type[DaysQuery]] = DaysQuery

    def list(self, request: Request) -> Response:
        return self.page_of(self.query_class)


class CodeField(serializers.CharField):
    """An optional code in a query, in either case."""

    def __init__(self, help_text: str) -> None:
        super().__init__(required=False, allow_blank=True, help_text=help_text)

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).upper()


class ChargesQuery(DaysQuery):
    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            "subject": CodeField("Only this Resource or Settlement Point."),
            "charge": CodeField("Only this charge, such as RTEIAMT."),
        }


class ScoresQuery(DaysQuery):
    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {"resource": CodeField("Only this Resource.")}


class ChargeRowSerializer(serializers.Serializer):
    operating_day = DayField()
    interval = serializers.IntegerField(help_text="From 1 to 92, 96 or 100.")
    qse = serializers.CharField()
    charge = serializers.CharField()
    subject = serializers.CharField(allow_blank=True)
    amount = MoneyField()


@extend_schema(parameters=[ChargesQuery])
class ChargesEndpoint(DaysEndpoint):
    """Each interval's amounts, from each day's latest published run, for up to 366 days.

    A QSE sees its own, and a Resource Entity those of its Resources. Zeros are left out.
    """

    report = charges.REPORT
    permission = report.permission
    serializer_class = ChargeRowSerializer
    query_class = ChargesQuery
    summaries = {"list": f"Report: {report.title}"}


class ScoreRowSerializer(serializers.Serializer):
    resource = serializers.CharField()
    interval_start = InstantField()
    gredp_pct = QuantityField(24, 6, allow_null=True)
    gredp_mw = QuantityField(24, 6, allow_null=True)
    excluded = serializers.CharField(
        allow_blank=True, help_text="Why the interval does not count, or nothing."
    )


@extend_schema(parameters=[ScoresQuery])
class ScoresEndpoint(DaysEndpoint):
    """Every five-minute GREDP and CLREDP that you may see, for up to 31 days (8.1.1.4.1)."""

    report = intervals.OF_ALL
    permission = report.permission
    serializer_class = ScoreRowSerializer
    query_class = ScoresQuery
    summaries = {"list": f"Report: {report.title}"}
