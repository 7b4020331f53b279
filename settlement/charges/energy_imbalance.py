"""Real-Time Energy Imbalance Payment or Charge at a Load Zone (6.6.3.2).

`RTMGNM` is named RTMGSOGZ under NPRR917, which changes only the generators that it counts.
"""

from typing import Any

SECTION = "6.6.3.2(2)"
SCHEDULES = ("SSSK", "DAEP", "RTQQEP", "SSSR", "DAES", "RTQQES")


def scheduled_energy(d: Any) -> Any:
    return d.SSSK / 4 + d.DAEP / 4 + d.RTQQEP / 4 - d.SSSR / 4 - d.DAES / 4 - d.RTQQES / 4


def metered_energy(d: Any, *, nprr986: bool) -> Any:
    return d.RTMGNM - (d.RTAML - d.RTAMLESRNW if nprr986 else d.RTAML)


def lzimbal(d: Any, *, nprr986: bool) -> Any:
    return scheduled_energy(d) + metered_energy(d, nprr986=nprr986)


def rteiamt(d: Any, *, energy_weighted: bool, nprr986: bool) -> Any:
    if energy_weighted:  # The 2021 text.
        return -(d.RTSPP * scheduled_energy(d) + d.RTSPPEW * metered_energy(d, nprr986=nprr986))
    return -(d.RTSPP * lzimbal(d, nprr986=nprr986))
