"""The MW at which Energy Trades settle: what both QSEs reported. This reading is Tieline's own."""

import numpy as np
from numpy.typing import NDArray

# Millionths of a MW, with a column for each Settlement Interval.
Megawatts = NDArray[np.int64]


def matched(bought: Megawatts, sold: Megawatts) -> Megawatts:
    """A trade whose two QSEs name each other."""
    return np.minimum(bought, sold)


def matched_unnamed(bought: Megawatts, sold: Megawatts) -> tuple[Megawatts, Megawatts]:
    """The purchases and sales that settle, of those at one point that name no counterparty.

    There is a row for each QSE, and its own purchases and sales cancel first. What is left settles
    in full if it balances, and at the lower MW if there is one buyer and one seller. Otherwise
    nobody can tell who traded with whom, and none of it settles.
    """
    own = np.minimum(bought, sold)
    net_bought = bought - own
    net_sold = sold - own
    total_bought = net_bought.sum(axis=0)
    total_sold = net_sold.sum(axis=0)
    has_one_buyer = np.count_nonzero(net_bought, axis=0) == 1
    has_one_seller = np.count_nonzero(net_sold, axis=0) == 1
    is_clear = (total_bought == total_sold) | (has_one_buyer & has_one_seller)
    limit = np.where(is_clear, np.minimum(total_bought, total_sold), 0)
    return own + np.minimum(net_bought, limit), own + np.minimum(net_sold, limit)
