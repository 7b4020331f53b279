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
    section: str
    points: tuple[str, ...]


def required_points(
    *, kind: str, is_combined_cycle: bool, provides_services: bool, has_relay: bool
) -> Required:
    """Ancillary Service points are asked only of a generator that provides those services."""
    if kind == Kind.ISOLATED:
        return Required("6.5.5.2(10)", ISOLATED)
    if kind in LOADS:
        controllable = ("scheduled_mw", "net_mvar", *REGULATION) * (kind == Kind.CONTROLLABLE_LOAD)
        return Required("6.5.5.2(4)", LOAD + RESERVES + ("relay",) * has_relay + controllable)
    if kind in (Kind.GENERATION, Kind.SELF_SERVE, Kind.STORAGE):
        services = (RESERVES + REGULATION) * provides_services
        return Required(
            "6.5.5.2(2)", GENERATION + ("configuration",) * is_combined_cycle + services
        )
    return Required("6.5.5.2(2)", ())
