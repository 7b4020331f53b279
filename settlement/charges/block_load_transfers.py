"""Block Load Transfers (6.6.3.5)."""

from datetime import date
from typing import Protocol

from core import market_time
from core.exact import Max
from settlement.charges.figure import Figure

PRESIDIO_DAYS = 90


class Determinants(Protocol):
    """What these formulas read. A worksheet gives only those that its own formula needs."""

    RTSPPEW: Figure  # Energy-weighted Real-Time Settlement Point Price, $/MWh
    BLTR: Figure  # Energy delivered through the BLT Point, MWh
    VEEPBLTP: Figure  # Verified emergency energy price, $/MWh
    CABLT: Figure  # Cost adder
    VMEBLTP: Figure  # The month's verified cost, $
    MBLTAMTTOT: Figure  # The month's payments to all QSEs, $
    MLRS: Figure  # Monthly Load Ratio Share
    DCMLRS: Figure  # Monthly Load Ratio Share of DC Tie exports
    DCMLRSTOT: Figure  # The sum of every QSE's DCMLRS


def presidio_deadline(day: date) -> date:
    """The last day to submit the Presidio Exception's costs for this day's month (6.6.3.5(3))."""
    return market_time.add_days(market_time.month_end(day), PRESIDIO_DAYS)


def bltramt(d: Determinants) -> Figure:
    """The payment for energy delivered through a Block Load Transfer (6.6.3.5(1))."""
    return -(Max(d.RTSPPEW, d.VEEPBLTP * d.CABLT) * d.BLTR)


def mbltamt(d: Determinants) -> Figure:
    """The monthly payment under the Presidio Exception (6.6.3.5(3)(a))."""
    return -(d.VMEBLTP * d.CABLT)


def lambltamt(d: Determinants, *, nprr1030: bool) -> Figure:
    """A QSE's share of the monthly payments (6.6.3.5(3)(c))."""
    if nprr1030:
        return -(d.DCMLRS * d.MBLTAMTTOT + d.MLRS * (d.MBLTAMTTOT - d.DCMLRSTOT * d.MBLTAMTTOT))
    return -(d.MLRS * d.MBLTAMTTOT)
