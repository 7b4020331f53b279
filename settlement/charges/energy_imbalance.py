"""Real-Time Energy Imbalance Payment or Charge at a Load Zone (6.6.3.2).

`RTMGNM` is named RTMGSOGZ under NPRR917, which changes only the generators that it counts.
"""

from typing import Protocol

from settlement.charges.figure import Figure

SECTION = "6.6.3.2(2)"
SCHEDULES = ("SSSK", "DAEP", "RTQQEP", "SSSR", "DAES", "RTQQES")


class Determinants(Protocol):
    """What these formulas read. A worksheet gives only those that its own formula needs."""

    RTSPP: Figure  # Real-Time Settlement Point Price, $/MWh
    RTSPPEW: Figure  # The same price, weighted by energy, $/MWh
    SSSK: Figure  # Self-Schedules with their sink here, MW
    DAEP: Figure  # Day-Ahead energy purchases, MW
    RTQQEP: Figure  # Energy Trades bought, MW
    SSSR: Figure  # Self-Schedules with their source here, MW
    DAES: Figure  # Day-Ahead energy sales, MW
    RTQQES: Figure  # Energy Trades sold, MW
    RTMGNM: Figure  # Metered generation that is paid at the Load Zone, MWh
    RTAML: Figure  # Adjusted Metered Load, MWh
    RTAMLESRNW: (
        Figure  # The part of RTAML that is storage charging and not Wholesale Storage Load, MWh
    )


def scheduled_energy(d: Determinants) -> Figure:
    """The MWh bought or scheduled in, less those sold or scheduled out."""
    return d.SSSK / 4 + d.DAEP / 4 + d.RTQQEP / 4 - d.SSSR / 4 - d.DAES / 4 - d.RTQQES / 4


def metered_energy(d: Determinants, *, nprr986: bool) -> Figure:
    """The MWh generated, less Load."""
    return d.RTMGNM - (d.RTAML - d.RTAMLESRNW if nprr986 else d.RTAML)


def lzimbal(d: Determinants, *, nprr986: bool) -> Figure:
    """The QSE's energy imbalance at the Load Zone, in MWh."""
    return scheduled_energy(d) + metered_energy(d, nprr986=nprr986)


def rteiamt(d: Determinants, *, energy_weighted: bool, nprr986: bool) -> Figure:
    """The payment or charge for that imbalance (6.6.3.2(2))."""
    if energy_weighted:  # The 2021 text.
        return -(d.RTSPP * scheduled_energy(d) + d.RTSPPEW * metered_energy(d, nprr986=nprr986))
    return -(d.RTSPP * lzimbal(d, nprr986=nprr986))
