"""Energy from an SODG or SOTG at its nodal price (6.6.3.9(3))."""

from typing import Any

from core.exact import Max

PRICE_FLOOR = -251


def rtesogpr(d: Any) -> Any:
    """RTLMP is already weighted by SDWF. RTRDP is added once, outside that sum."""
    return Max(PRICE_FLOOR, d.RTLMP + d.RTRDP)


def rtesogsamt(d: Any) -> Any:
    """Only outflow is priced here. Inflow is Load."""
    return -(rtesogpr(d) * Max(0, d.OFSOG))
