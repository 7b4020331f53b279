"""DC Tie imports (6.6.3.4), and exports under the Oklaunion Exemption (6.6.3.6)."""

from typing import Protocol

from core.exact import Max
from settlement.charges.figure import Figure

# From ERCOT's Seasonal Assessment of Resource Adequacy for winter 2020/21.
INSTALLED_MW = {"DC_E": 600, "DC_N": 220, "DC_L": 100, "DC_R": 300}


class Determinants(Protocol):
    """What these formulas read. A worksheet gives only those that its own formula needs."""

    RTSPP: Figure  # Real-Time Settlement Point Price, $/MWh
    RTDCIMP: Figure  # Import schedule, MW
    RTEDCIMP: Figure  # Emergency import schedule, MW
    VEEPDCTP: Figure  # Verified emergency energy price, $/MWh
    CAEDCT: Figure  # Cost adder for an emergency import
    RTDCEXP: Figure  # Export schedule, MW


def rtdcimpamt(d: Determinants) -> Figure:
    """The payment for an import (6.6.3.4(1))."""
    return -(d.RTSPP * (d.RTDCIMP / 4))


def rtedcimpamt(d: Determinants) -> Figure:
    """The payment for an emergency import (6.6.3.4(2))."""
    return -(Max(d.RTSPP, d.VEEPDCTP * d.CAEDCT) * (d.RTEDCIMP / 4))


def rtdcexpamt(d: Determinants) -> Figure:
    """The charge for an export under the Oklaunion Exemption (6.6.3.6(1))."""
    return d.RTSPP * (d.RTDCEXP / 4)
