"""Base Point Deviation Charges (6.6.5)."""

from typing import Protocol

from core.exact import Max, Min
from settlement.charges.figure import Figure


class Determinants(Protocol):
    """What these formulas read. A worksheet gives only those that its own formula needs."""

    RTSPP: Figure  # Real-Time Settlement Point Price, $/MWh
    AABP: Figure  # Adjusted Aggregated Base Point, MW
    TWTG: Figure  # Time-Weighted Telemetered Generation, MWh
    K1: Figure  # Tolerance for over-generation, as a share of AABP
    Q1: Figure  # Tolerance for over-generation, MW
    K2: Figure  # Tolerance for under-generation, as a share of AABP
    Q2: Figure  # Tolerance for under-generation, MW
    KP: Figure  # Coefficient of the price for under-generation
    KIRR: Figure  # An IRR's tolerance, as a share of AABP
    PR1: Figure  # Lowest price for over-generation, $/MWh
    PR2: Figure  # Highest price for under-generation, before its sign is reversed, $/MWh


def over_generation(d: Determinants, *, nprr285: bool) -> Figure:
    """The charge for over-generation (6.6.5.1.1)."""
    price = Max(d.PR1 if nprr285 else 0, d.RTSPP)
    return price * Max(0, d.TWTG - Max((1 + d.K1) * d.AABP, d.AABP + d.Q1) / 4)


def under_generation(d: Determinants, *, nprr285: bool) -> Figure:
    """The charge for under-generation (6.6.5.1.2)."""
    price = -Min(d.PR2, d.RTSPP) if nprr285 else Max(0, d.RTSPP)
    return price * Min(1, d.KP) * Max(0, Min((1 - d.K2) * d.AABP, d.AABP - d.Q2) / 4 - d.TWTG)


def bpdamt(d: Determinants, *, nprr285: bool) -> Figure:
    """The general deviation charge (6.6.5.1). At most one of its two parts is above zero."""
    return over_generation(d, nprr285=nprr285) + under_generation(d, nprr285=nprr285)


def average_output(d: Determinants) -> Figure:
    """TWTG as the MW that it averages over the Settlement Interval."""
    return d.TWTG * 4


def irr_bpdamt(d: Determinants) -> Figure:
    """An IRR's deviation charge under NPRR285 (6.6.5.2)."""
    return Max(d.PR1, d.RTSPP) * Max(0, d.TWTG - d.AABP / 4 * (1 + d.KIRR))
