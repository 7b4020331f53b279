"""Block Load Transfers (6.6.3.5)."""

from typing import Any

from core.exact import Max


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
