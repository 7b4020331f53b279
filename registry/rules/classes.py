"""What follows from a Resource's class (2.1)."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from registry.rules.terms import Fuel, Kind, Pricing

NODAL_FOR_ALL_SOGS = date(2030, 1, 1)


def is_irr(*, fuel: str, run_of_river: bool) -> bool:
    """An Intermittent Renewable Resource: wind, solar or run-of-the-river hydro (2.1)."""
    return fuel in (Fuel.WIND, Fuel.SOLAR) or (fuel == Fuel.HYDRO and run_of_river)


def default_pricing(kind: str) -> Pricing:
    zonal = (Kind.SELF_SERVE, Kind.DISTRIBUTED, Kind.SOTSG)
    return Pricing.LOAD_ZONE if kind in zonal else Pricing.NODAL


def with_changes(details: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A pricing election belongs to a class, so a change of class does not inherit it."""
    merged = {**details, **changes}
    reclassed = merged["kind"] != details["kind"] and "pricing" not in changes
    if reclassed or not merged["pricing"]:
        merged["pricing"] = default_pricing(merged["kind"])
    return merged


def settles_at_load_zone(*, kind: str, pricing: str, day: date, nprr917: bool) -> bool:
    """Whether its metered energy is part of Energy Imbalance at the Load Zone (6.6.3.2(1)(h))."""
    if kind in (Kind.SODG, Kind.SOTG):
        opted_out = pricing == Pricing.LOAD_ZONE and day < NODAL_FOR_ALL_SOGS  # 6.6.3.9(5)
        return opted_out or not nprr917
    if kind in (Kind.SELF_SERVE, Kind.DISTRIBUTED):
        return pricing == Pricing.LOAD_ZONE
    return kind == Kind.SOTSG
