"""DC Tie imports (6.6.3.4), and exports under the Oklaunion Exemption (6.6.3.6)."""

from typing import Any

from core.exact import Max

# From ERCOT's Seasonal Assessment of Resource Adequacy for winter 2020/21.
INSTALLED_MW = {"DC_E": 600, "DC_N": 220, "DC_L": 100, "DC_R": 300}


def rtdcimpamt(d: Any) -> Any:
    return -(d.RTSPP * (d.RTDCIMP / 4))


def rtedcimpamt(d: Any) -> Any:
    return -(Max(d.RTSPP, d.VEEPDCTP * d.CAEDCT) * (d.RTEDCIMP / 4))


def rtdcexpamt(d: Any) -> Any:
    return d.RTSPP * (d.RTDCEXP / 4)
