"""Base Point Deviation Charges (6.6.5)."""

from typing import Any

from core.exact import Max, Min


def over_generation(d: Any, *, nprr285: bool) -> Any:
    """6.6.5.1.1."""
    price = Max(d.PR1 if nprr285 else 0, d.RTSPP)
    return price * Max(0, d.TWTG - Max((1 + d.K1) * d.AABP, d.AABP + d.Q1) / 4)


def under_generation(d: Any, *, nprr285: bool) -> Any:
    """6.6.5.1.2."""
    price = -Min(d.PR2, d.RTSPP) if nprr285 else Max(0, d.RTSPP)
    return price * Min(1, d.KP) * Max(0, Min((1 - d.K2) * d.AABP, d.AABP - d.Q2) / 4 - d.TWTG)


def bpdamt(d: Any, *, nprr285: bool) -> Any:
    """6.6.5.1. At most one of the two charges is above zero."""
    return over_generation(d, nprr285=nprr285) + under_generation(d, nprr285=nprr285)


def average_output(d: Any) -> Any:
    """TWTG as the MW that it averages over the Settlement Interval."""
    return d.TWTG * 4


def irr_bpdamt(d: Any) -> Any:
    """6.6.5.2, under NPRR285."""
    return Max(d.PR1, d.RTSPP) * Max(0, d.TWTG - d.AABP / 4 * (1 + d.KIRR))
