"""What a Resource owes under the Protocols, each answer with its section and its reason."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from core import text
from registry.rules import aggregation, classes, telemetry
from registry.rules.checks import TRANSMISSION_KV
from registry.rules.terms import LOADS, Kind, Service

TEN_MW = 10
SMALL = (Kind.DISTRIBUTED, Kind.SODG)


@dataclass(frozen=True)
class Answer:
    question: str
    applies: bool
    answer: str
    section: str
    reason: str
    items: Sequence[str] = ()


@dataclass(frozen=True)
class Facts:
    """`unit` has a registration's details, and `network` its Private Use Network's, if any."""

    unit: Any
    day: date
    threshold_kw: Decimal
    nprr917: bool
    nprr1016: bool
    network: Any = None
    # The other units of its Private Use Network.
    neighbours: Sequence[Any] = ()

    @property
    def site(self) -> list[Any]:
        return [self.unit, *self.neighbours] if self.unit.private_use_network else []


def _yes_or_no(question: str, applies: bool, section: str, reason: str) -> Answer:
    return Answer(question, applies, "Yes" if applies else "No", section, reason)


def must_register(facts: Facts) -> Answer:
    question = "Must it register?"
    if facts.unit.kind not in SMALL:
        return _yes_or_no(
            question, True, "16.5(1)", "Every All-Inclusive Resource but small DG must."
        )
    kw = facts.unit.capacity_mw * 1000
    threshold = facts.threshold_kw
    side = "above" if kw > threshold else "at or under"
    reason = f"{text.number(kw)} kW is {side} the DG threshold of {text.number(threshold)} kW."
    return _yes_or_no(question, kw > threshold, "16.5(2)", reason)


def must_be_modeled(facts: Facts) -> Answer:
    return _yes_or_no("Must it be in the Network Operations Model?", *_modeling(facts))


def _modeling(facts: Facts) -> tuple[bool, str, str]:
    unit = facts.unit
    section = "3.10.7.2(1)"
    if unit.kind in SMALL:
        return False, section, "DG is mapped to its Load, and is not modeled as a generator."
    if unit.kind in (Kind.SOTG, Kind.SOTSG):
        return True, section, "Every SOTG and SOTSG is modeled."
    if (
        facts.nprr1016
        and unit.kind not in LOADS
        and (unit.voltage_kv or TRANSMISSION_KV) >= TRANSMISSION_KV
    ):
        return True, section, "Under NPRR1016 every generator at transmission voltage is modeled."
    if unit.capacity_mw > TEN_MW:
        return True, section, "It is greater than ten MW."
    if unit.provides_ancillary_services:
        return True, section, "It provides Ancillary Services."
    if unit.is_split:
        return True, section, "It is a Split Generation Resource."
    if any(each.capacity_mw > TEN_MW for each in facts.site):
        return True, section, "Its Private Use Network holds a Resource greater than ten MW."
    if unit.kind in (Kind.SELF_SERVE, Kind.ISOLATED):
        total = sum(each.capacity_mw for each in facts.site or [unit])
        if total >= TEN_MW:
            return (
                True,
                "2.1",
                f"Its Private Use Network has {text.number(total)} MW, not under ten.",
            )
        return False, "2.1", "Its Private Use Network has under ten MW, so ERCOT may leave it out."
    return False, section, "It is ten MW or less, and provides no Ancillary Service."


def network_data(facts: Facts) -> Answer:
    question = "Which Private Use Network data does it owe?"
    unit = facts.unit
    network = facts.network
    if not facts.site:
        return Answer(question, False, "None", "3.10.7.3", "It is not in a Private Use Network.")
    is_large = any(each.capacity_mw > TEN_MW for each in facts.site)
    criteria = {
        "a": (
            is_large and network and network.is_power_generation_company,
            "is a power generation company's, with a generator over ten MW",
        ),
        "b": (network and len(network.connections) > 1, "has more than one connection to the grid"),
        "c": (
            any(each.provides_ancillary_services for each in facts.site),
            "has generation that provides Ancillary Services",
        ),
    }
    for item, (is_met, wording) in criteria.items():
        if is_met:
            return Answer(
                question,
                True,
                "Full modeling data",
                f"3.10.7.3(1)({item})",
                f"The network {wording}.",
                lacking_data(facts),
            )
    if not is_large:
        return Answer(
            question, False, "None", "3.10.7.3(2)", "No unit in the network is over ten MW."
        )
    reason = "The network has a unit over ten MW, and meets no criterion of paragraph (1)."
    if unit.kind == Kind.ISOLATED and not owes_load_limits(facts):
        reason += " With only IGRs, it is exempt from the Load limits of item (g)."
    return Answer(question, True, "The annual list", "3.10.7.3(2)", reason, lacking_data(facts))


def owes_load_limits(facts: Facts) -> bool:
    return any(each.kind != Kind.ISOLATED for each in facts.site)


def lacking_data(facts: Facts) -> list[str]:
    """The items of 3.10.7.3(2) that are owed and not yet given."""
    network = facts.network
    unit = facts.unit
    connections = network.connections if network else []
    has_limits = network and None not in (network.least_load_mw, network.most_load_mw)
    given = {
        "(a) equipment owners": network and network.equipment_owners,
        "(b) equipment operators": network and network.equipment_operators,
        "(c) the TSP substation": connections,
        "(e) net energy metering": connections and all(each["meter"] for each in connections),
        "(f) gross capacity and reactive curve": unit.gross_mw and unit.reactive_curve,
        "(g) limits of the Load": has_limits or not owes_load_limits(facts),
    }
    return [f"Still needed: {item}" for item, is_given in given.items() if not is_given]


def owes_outage_plan(facts: Facts) -> Answer:
    question = "Does it owe a 12-month Outage plan?"
    unit = facts.unit
    if unit.kind == Kind.ISOLATED:
        return _yes_or_no(
            question,
            False,
            "3.1.3.2(1)",
            "An IGR is exempt, but reports its Outages (3.1.4.5(1)(c)).",
        )
    if unit.service != Service.OPERATING:
        return _yes_or_no(question, False, "3.1.6(1)", f"It is {unit.service}.")
    if unit.kind not in (Kind.GENERATION, Kind.SELF_SERVE, Kind.STORAGE) or not _modeling(facts)[0]:
        return _yes_or_no(
            question, False, "3.1.6(1)", "Only modeled Generation Resources are in the plan."
        )
    return _yes_or_no(
        question,
        True,
        "3.1.3.2(1)",
        "It is a modeled Generation Resource. Update the plan monthly.",
    )


def required_telemetry(unit: Any) -> telemetry.Required:
    return telemetry.required_points(
        kind=unit.kind,
        is_combined_cycle=unit.is_combined_cycle,
        provides_services=unit.provides_ancillary_services,
        has_relay=unit.has_frequency_relay,
    )


def telemetry_points(facts: Facts) -> Answer:
    question = "Which telemetry must it send?"
    required = required_telemetry(facts.unit)
    if not required.points:
        return Answer(question, False, "None", required.section, "Only Resources send telemetry.")
    sender = "Its QSE or TSP" if facts.unit.kind == Kind.ISOLATED else "Its QSE"
    names = ", ".join(telemetry.POINTS[point] for point in required.points)
    return Answer(
        question,
        True,
        f"{len(required.points)} points",
        required.section,
        f"{sender} sends: {names}.",
    )


def settles_at_load_zone(unit: Any, *, day: date, nprr917: bool) -> bool:
    storage = classes.is_mostly_storage(
        fuel=unit.fuel, capacity_mw=unit.capacity_mw, storage_nameplate_mw=unit.storage_nameplate_mw
    )
    return classes.settles_at_load_zone(
        kind=unit.kind, pricing=unit.pricing, mostly_storage=storage, day=day, nprr917=nprr917
    )


def settlement(facts: Facts) -> Answer:
    question = "How is it settled?"
    unit = facts.unit
    if unit.kind == Kind.ISOLATED:
        return Answer(
            question,
            False,
            "It is not paid",
            "2.1",
            "An IGR may not export, so any export is a breach.",
        )
    if unit.kind in LOADS:
        return Answer(
            question,
            True,
            "As Load",
            "6.6.3.2(1)(g)",
            "It is part of its QSE's Adjusted Metered Load.",
        )
    if settles_at_load_zone(unit, day=facts.day, nprr917=facts.nprr917):
        reason = "Its metered energy is part of its QSE's Energy Imbalance (RTEIAMT)."
        return Answer(question, True, "At the Load Zone price", "6.6.3.2(1)(h)", reason)
    if unit.kind in (Kind.SODG, Kind.SOTG):
        return Answer(
            question,
            True,
            "At its nodal price",
            "6.6.3.9(1)",
            "Its outflow is priced at its Electrical Bus.",
        )
    reason = "Its energy is settled under 6.6.3.1, which Tieline does not compute."
    return Answer(question, True, "At its Resource Node", "6.6.3.1", reason)


def counts_in_reserves(facts: Facts) -> Answer:
    question = "Does it count in ERCOT's reserves?"
    if facts.unit.kind == Kind.ISOLATED:
        return _yes_or_no(question, False, "2.1", "An IGR is excluded from ERCOT System reserves.")
    counts = facts.unit.service == Service.OPERATING and facts.unit.kind in (
        Kind.GENERATION,
        Kind.SELF_SERVE,
        Kind.STORAGE,
    )
    reason = f"It is {'' if counts else 'not '}an operating Generation Resource."
    return _yes_or_no(question, counts, "3.2.3(1)", reason)


def may_aggregate(facts: Facts) -> Answer:
    question = "May its equipment be aggregated as one IRR?"
    unit = facts.unit
    section = "3.10.7.2(12)"
    if not classes.is_irr(fuel=unit.fuel, run_of_river=unit.run_of_river):
        return Answer(question, False, "Does not apply", section, "It is not an IRR.")
    if not unit.irr_equipment:
        return Answer(
            question, False, "Not yet known", section, "List the IRR equipment to find out."
        )
    allowed, reason = aggregation.may_aggregate(
        unit.irr_equipment,
        fuel=unit.fuel,
        is_attested=unit.mix_is_attested,
        correlation=unit.power_curve_correlation,
    )
    return _yes_or_no(question, allowed, section, reason)


QUESTIONS = (
    must_register,
    must_be_modeled,
    network_data,
    owes_outage_plan,
    telemetry_points,
    settlement,
    counts_in_reserves,
    may_aggregate,
)
