"""The telemetry that each class of Resource must send (6.5.5.2)."""

from dataclasses import dataclass

from registry.rules.terms import LOADS, Kind

POINTS = {
    "net_mw": "Net real power",
    "gross_mw": "Gross real power",
    "gross_mvar": "Gross Reactive Power",
    "net_mvar": "Net Reactive Power",
    "auxiliary_mw": "Power to standby transformers",
    "switchyard": "Status of switchyard devices",
    "breaker": "Breaker and switch status",
    "status": "Resource Status",
    "hsl": "HSL",
    "lsl": "LSL",
    "hel": "High Emergency Limit",
    "lel": "Low Emergency Limit",
    "configuration": "Combined Cycle configuration",
    "lpc": "Low Power Consumption",
    "mpc": "Maximum Power Consumption",
    "relay": "Under-frequency relay status",
    "scheduled_mw": "Scheduled Power Consumption",
    "rrs_schedule": "RRS schedule",
    "non_spin_schedule": "Non-Spin schedule",
    "rrs_responsibility": "RRS responsibility",
    "non_spin_responsibility": "Non-Spin responsibility",
    "reg_up_responsibility": "Reg-Up responsibility",
    "reg_down_responsibility": "Reg-Down responsibility",
    "reg_up_factor": "Reg-Up participation factor",
    "reg_down_factor": "Reg-Down participation factor",
}
ISOLATED = ("gross_mw", "gross_mvar", "switchyard", "breaker")
GENERATION = ("net_mw", *ISOLATED, "net_mvar", "auxiliary_mw", "status", "hsl", "lsl", "hel", "lel")
LOAD = ("net_mw", "breaker", "status", "lpc", "mpc")
RESERVES = ("rrs_schedule", "non_spin_schedule", "rrs_responsibility", "non_spin_responsibility")
REGULATION = (
    "reg_up_responsibility",
    "reg_down_responsibility",
    "reg_up_factor",
    "reg_down_factor",
)


@dataclass(frozen=True)
class Required:
    """The points that a Resource must send, and the section that lists them."""

    section: str
    points: tuple[str, ...]


def required_points(
    *, kind: str, is_combined_cycle: bool, provides_services: bool, has_relay: bool
) -> Required:
    """The points that a class owes. A generator owes Ancillary Service ones only as a provider."""
    if kind == Kind.ISOLATED:
        return Required("6.5.5.2(10)", ISOLATED)
    if kind in LOADS:
        points = [*LOAD, *RESERVES]
        if has_relay:
            points.append("relay")
        if kind == Kind.CONTROLLABLE_LOAD:
            points += ["scheduled_mw", "net_mvar", *REGULATION]
        return Required("6.5.5.2(4)", tuple(points))
    if kind in (Kind.GENERATION, Kind.SELF_SERVE, Kind.STORAGE):
        points = list(GENERATION)
        if is_combined_cycle:
            points.append("configuration")
        if provides_services:
            points += [*RESERVES, *REGULATION]
        return Required("6.5.5.2(2)", tuple(points))
    return Required("6.5.5.2(2)", ())
