"""Charges on a path from a source to a sink: Self-Schedules (6.6.4) and PTP Obligations (4.6.3)."""

from typing import Protocol

from core.exact import Max
from settlement.charges.figure import Figure

DAY_AHEAD_FLOOR = -251


class Determinants(Protocol):
    """What these formulas read. A worksheet gives only those that its own formula needs."""

    RTSPP_source: Figure  # Real-Time price at the source, $/MWh
    RTSPP_sink: Figure  # Real-Time price at the sink, $/MWh
    SSQ: Figure  # Self-Schedule, MW
    DASPP_source: Figure  # Day-Ahead price at the source, $/MWh
    DASPP_sink: Figure  # Day-Ahead price at the sink, $/MWh
    RTOBL: Figure  # PTP Obligations, MW
    RTOBLLO: Figure  # PTP Obligations with Links to an Option, MW


def rtccamt(d: Determinants) -> Figure:
    """The congestion payment or charge for a Self-Schedule (6.6.4(1))."""
    return (d.RTSPP_sink - d.RTSPP_source) * (d.SSQ / 4)


def daoblpr(d: Determinants, *, nprr1051: bool) -> Figure:
    """The Day-Ahead price of a path. Until NPRR1051, every DASPP has a floor (4.6.1(1))."""
    if nprr1051:
        return d.DASPP_sink - d.DASPP_source
    return Max(DAY_AHEAD_FLOOR, d.DASPP_sink) - Max(DAY_AHEAD_FLOOR, d.DASPP_source)


def dartoblamt(d: Determinants, *, nprr1051: bool) -> Figure:
    """The payment or charge for PTP Obligations (4.6.3(1))."""
    return daoblpr(d, nprr1051=nprr1051) * d.RTOBL


def dartoblloamt(d: Determinants, *, nprr1051: bool) -> Figure:
    """The charge for PTP Obligations with Links to an Option (4.6.3(3))."""
    return Max(0, daoblpr(d, nprr1051=nprr1051)) * d.RTOBLLO
