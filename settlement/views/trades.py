"""The trades whose two QSEs reported different MW."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from core import text
from core.tables.data import DataTable
from core.web.data_tables import exported, presented
from core.web.lists import EXPORTS
from core.web.pages import Button, Page
from settlement import permissions
from settlement.filters import TradeFilters
from settlement.inputs import trades
from settlement.permissions import SEND_TRADES

COLUMNS = [
    *("Operating Day", "Settlement Point", "Buyer", "Seller", "Intervals"),
    *("Buyer reported, MWh", "Seller reported, MWh", "Settles, MWh"),
]


class UnmatchedTradeList(Page):
    """The page that lists unmatched trades."""

    permission = permissions.READ_TRADES
    template_name = "settlement/unmatched_trades.html"
    title = "Unmatched trades"
    buttons = [Button("Upload trades", "upload-new", SEND_TRADES, icon="upload")]
    lead = (
        "A trade settles at the MW that both QSEs reported. "
        "The energy shown is for the intervals in which they differ."
    )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        filters = TradeFilters(request.GET, trades.reported_days(self.actor))
        context: dict[str, Any] = {"filters": filters.form, "max_days": trades.MAX_DAYS}
        if filters.is_valid():
            found = trades.unmatched_trades(filters.qs, user=self.actor)
            table = DataTable(self.title, COLUMNS, [_row(trade) for trade in found])
            if (kind := self.asked("export")) in EXPORTS:
                return exported(self.title, [table], kind, "1")
            context["table"] = presented(table)
        return self.render_to_response(self.get_context_data(**context))


def _row(trade: trades.UnmatchedTrade) -> list[Any]:
    return [
        trade.operating_day,
        trade.settlement_point,
        trade.buyer.code if trade.buyer else "Not named",
        trade.seller.code if trade.seller else "Not named",
        text.spans(trade.intervals),
        trade.bought_mwh,
        trade.sold_mwh,
        trade.settled_mwh,
    ]
