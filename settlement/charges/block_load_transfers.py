"""Block Load Transfers (6.6.3.5)."""

from datetime import date
from typing import Any

from core import market_time
from core.exact import Max

PRESIDIO_DAYS = 90


def presidio_deadline(day: date) -> date:
    """The last day to submit the Presidio Exception's costs for this day's month (6.6.3.5(3))."""
    return market_time.add_days(market_time.month_end(day), PRESIDIO_DAYS)


def bltramt(d: Any) -> Any:
    return -(Max(d.RTSPPEW, d.VEEPBLTP * d.CABLT) * d.BLTR)


def mbltamt(d: Any) -> Any:
    """VMEBLTP is the month's invoice in dollars."""
    return -(d.VMEBLTP * d.CABLT)


def lambltamt(d: Any, *, nprr1030: bool) -> Any:
    """DCMLRSTOT is the sum of every QSE's DCMLRS."""
    if nprr1030:
        return -(d.DCMLRS * d.MBLTAMTTOT + d.MLRS * (d.MBLTAMTTOT - d.DCMLRSTOT * d.MBLTAMTTOT))
    return -(d.MLRS * d.MBLTAMTTOT)
