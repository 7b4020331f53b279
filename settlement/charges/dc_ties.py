"""DC Tie imports (6.6.3.4), and exports under the Oklaunion Exemption (6.6.3.6)."""

from typing import Any

from core.exact import Max


def rtdcimpamt(d: Any) -> Any:
    return -(d.RTSPP * (d.RTDCIMP / 4))


def rtedcimpamt(d: Any) -> Any:
    return -(Max(d.RTSPP, d.VEEPDCTP * d.CAEDCT) * (d.RTEDCIMP / 4))


def rtdcexpamt(d: Any) -> Any:
    return d.RTSPP * (d.RTDCEXP / 4)
