"""Energy from an SODG or SOTG at its nodal price (6.6.3.9(3))."""

from typing import Protocol

from core.exact import Max
from settlement.charges.figure import Figure

PRICE_FLOOR = -251


class Determinants(Protocol):
    """What these formulas read. A worksheet gives only those that its own formula needs."""

    RTLMP: Figure  # Time-weighted LMP at the site's Electrical Bus, $/MWh
    RTRSVPOR: Figure  # Time-weighted reserve adder, $/MWh
    RTRDP: Figure  # Time-weighted reliability deployment adder, $/MWh
    OFSOG: Figure  # Metered outflow, MWh


def rtesogpr(d: Determinants, *, reserve_adder: bool = False) -> Figure:
    """The site's price. RTLMP is already weighted by SDWF, and each adder is added once.

    Until NPRR1010 there is also RTRSVPOR, the time-weighted reserve adder RTORPA.
    """
    if reserve_adder:
        return Max(PRICE_FLOOR, d.RTLMP + d.RTRSVPOR + d.RTRDP)
    return Max(PRICE_FLOOR, d.RTLMP + d.RTRDP)


def rtesogsamt(d: Determinants, *, reserve_adder: bool = False) -> Figure:
    """The payment for outflow. Inflow is Load, and is not priced here."""
    return -(rtesogpr(d, reserve_adder=reserve_adder) * Max(0, d.OFSOG))
