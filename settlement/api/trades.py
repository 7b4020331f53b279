"""Unmatched trades over REST."""

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import DayField, QuantityField
from core.api.views import Endpoint
from metering.models import SeriesDay
from settlement import permissions
from settlement.filters import TradeFilters
from settlement.inputs import trades


class UnmatchedTradeSerializer(serializers.Serializer):
    operating_day = DayField()
    settlement_point = serializers.CharField()
    buyer = serializers.CharField(
        source="buyer.code", allow_null=True, help_text="Null if the seller named none."
    )
    seller = serializers.CharField(
        source="seller.code", allow_null=True, help_text="Null if the buyer named none."
    )
    intervals = serializers.ListField(
        child=serializers.IntegerField(), help_text="Those that differ, counted from 1."
    )
    bought_mwh = QuantityField(20, 8, allow_null=True)
    sold_mwh = QuantityField(20, 8, allow_null=True)
    settled_mwh = QuantityField(20, 8)


class UnmatchedTradeEndpoint(Endpoint):
    """Trades whose two QSEs reported different MW. Each QSE sees those that name it.

    The energy is that of the intervals that differ. The list covers the latest 62 Operating Days
    that have trades, so give `last_day` to see earlier ones.
    """

    model = SeriesDay
    serializer_class = UnmatchedTradeSerializer
    filterset_class = TradeFilters
    nouns = ("unmatched trade", "unmatched trades")
    permission = permissions.READ_TRADES

    def get_queryset(self) -> QuerySet:
        if getattr(self, "swagger_fake_view", False):
            return SeriesDay.objects.none()
        return trades.reported_days(self.actor)

    def list(self, request: Request) -> Response:
        found = trades.unmatched_trades(self.filter_queryset(self.get_queryset()), user=self.actor)
        return self.paged(found, UnmatchedTradeSerializer)
