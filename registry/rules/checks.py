"""What a registration must say for its class (2.1, 3.10.7.3, 16.5.1.1).

A field that is absent from `values` could not be read, and the checks that need it are skipped.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from core.errors import Problems
from core.market_time import Season
from registry.rules.terms import ELECT_PRICING, SELF_GENERATORS, Fuel, Kind, Pricing

Values = Mapping[str, Any]
Findings = Iterator[tuple[str, str]]

DG_MOST_MW = 10
SEASONAL_RATINGS = tuple(f"{season}_hsl_mw" for season in Season)


def check_consistency(values: Values) -> Problems:
    """What may be true of no Resource, even one that is migrated from an existing market."""
    return _gather(_inconsistencies(values))


def check_request(values: Values) -> Problems:
    """What a Resource Entity must also give when it registers a Resource."""
    return _gather(_inconsistencies(values), _omissions(values))


def _gather(*findings: Findings) -> Problems:
    problems = Problems()
    for each in findings:
        for field, message in each:
            problems.add(field, message)
    return problems


def _inconsistencies(values: Values) -> Findings:
    kind, capacity = values.get("kind"), values.get("capacity_mw")
    if values.get("run_of_river") and values.get("fuel", Fuel.HYDRO) != Fuel.HYDRO:
        yield "run_of_river", "Only a hydro Resource can be run-of-the-river."
    if kind in (Kind.DISTRIBUTED, Kind.SODG) and capacity and capacity > DG_MOST_MW:
        yield "capacity_mw", "Distributed Generation is 10 MW or less (2.1)."
    zonal = values.get("pricing") == Pricing.LOAD_ZONE
    if zonal and kind and kind not in (*ELECT_PRICING, Kind.SOTSG, Kind.ISOLATED):
        yield "pricing", f"A {Kind(kind).label} cannot elect Load Zone pricing (6.6.3.2(1)(h))."


def _omissions(values: Values) -> Findings:
    def lacks(field: str) -> bool:
        return field in values and not values[field]

    kind, capacity = values.get("kind"), values.get("capacity_mw")
    if capacity == 0:
        yield "capacity_mw", "The capacity must be above zero."
    for rating in SEASONAL_RATINGS:
        if capacity and (values.get(rating) or 0) > capacity:
            yield rating, "A Seasonal HSL cannot exceed the capacity."
    if lacks("load_zone"):
        yield "load_zone", "Choose the Load Zone."
    if kind == Kind.ISOLATED:
        if lacks("qse") and lacks("tsp"):
            yield "qse", "Designate a QSE, or else the TSP that operates the tie (16.5.1.1(3))."
        if lacks("isolation_procedure"):
            yield "isolation_procedure", "An IGR needs a procedure for ERCOT to approve (2.1)."
    elif kind and lacks("qse"):
        yield "qse", "Designate the QSE that will represent this Resource (16.5.1.1(1))."
    if kind in SELF_GENERATORS:
        if lacks("private_use_network"):
            yield "private_use_network", "Name the Private Use Network that it is in (2.1)."
        if lacks("puct_registration"):
            yield "puct_registration", "A self-generator must be registered with the PUCT (2.1)."
