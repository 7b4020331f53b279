"""Voltage Support Service payments (6.6.7.1). The scan garbles two lines: see docs/protocols.md."""

from decimal import Decimal
from typing import Any

from core.exact import Max, Min

URL_PER_MW = Decimal("0.32868")


def vssvaramt(d: Any) -> Any:
    """URL is URLLAG, and URLLEAD is its negative. At most one of the two terms is above zero."""
    lagging = Max(0, Min(d.VSSVARIOL / 4, d.RTVAR) - d.URL / 4)
    leading = Max(0, -d.URL / 4 - Max(d.VSSVARIOL / 4, d.RTVAR))
    return -(d.VSSVARPR * (lagging + leading))


def vsseamt(d: Any) -> Any:
    rtichsl = d.RTHSLAIEC * (d.HSL / 4 - d.LSL / 4)
    lost_revenue = d.RTSPP * Max(0, d.HSL / 4 - d.RTMG)
    return -Max(0, lost_revenue - (rtichsl - d.RTVSSAIEC * (d.RTMG - d.LSL / 4)))
