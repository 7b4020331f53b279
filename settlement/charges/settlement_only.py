"""Energy from an SODG or SOTG at its nodal price (6.6.3.9(3))."""

from typing import Any

from core.exact import Max

PRICE_FLOOR = -251


def rtesogpr(d: Any, *, reserve_adder: bool = False) -> Any:
    """The site's price. RTLMP is already weighted by SDWF, and each adder is added once.

    Until NPRR1010 there is also RTRSVPOR, the time-weighted reserve adder RTORPA.
    """
    if reserve_adder:
        return Max(PRICE_FLOOR, d.RTLMP + d.RTRSVPOR + d.RTRDP)
    return Max(PRICE_FLOOR, d.RTLMP + d.RTRDP)


def rtesogsamt(d: Any, *, reserve_adder: bool = False) -> Any:
    """The payment for outflow. Inflow is Load, and is not priced here."""
    return -(rtesogpr(d, reserve_adder=reserve_adder) * Max(0, d.OFSOG))
