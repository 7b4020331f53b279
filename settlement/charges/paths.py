"""Charges on a path from a source to a sink: Self-Schedules (6.6.4) and PTP Obligations (4.6.3)."""

from typing import Any

from core.exact import Max

DAY_AHEAD_FLOOR = -251


def rtccamt(d: Any) -> Any:
    return (d.RTSPP_sink - d.RTSPP_source) * (d.SSQ / 4)


def daoblpr(d: Any, *, nprr1051: bool) -> Any:
    """Until NPRR1051, every DASPP has a floor (4.6.1(1))."""
    if nprr1051:
        return d.DASPP_sink - d.DASPP_source
    return Max(DAY_AHEAD_FLOOR, d.DASPP_sink) - Max(DAY_AHEAD_FLOOR, d.DASPP_source)


def dartoblamt(d: Any, *, nprr1051: bool) -> Any:
    return daoblpr(d, nprr1051=nprr1051) * d.RTOBL


def dartoblloamt(d: Any, *, nprr1051: bool) -> Any:
    return Max(0, daoblpr(d, nprr1051=nprr1051)) * d.RTOBLLO
