from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import InstantField, QuantityField
from core.api.policies import Pagination
from core.api.views import Endpoint
from reports import outage_capacity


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
    page_size = 1000


class CapacityEndpoint(Endpoint):
    """The hourly capacity of Resource Outages (3.2.3(1)(b))."""

    serializer_class, pagination_class, filter_backends = CapacityRowSerializer, WeekToAPage, ()

    @extend_schema(parameters=[CapacityQuery])
    def list(self, request: Request) -> Response:
        asked = self.parse(CapacityQuery, data=request.query_params)
        return self.tabulated(outage_capacity.rows(outage_capacity.compute(now=self.now, **asked)))
