"""What else the Protocols say of an Outage, beside its decision."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from core import text
from outages.rules.terms import UNFORESEEN, Type

LEAVE_SERVICE_WITHIN = {
    Type.MAINTENANCE_1: (timedelta(hours=24), "24 hours"),
    Type.MAINTENANCE_2: (timedelta(days=7), "seven days"),
    Type.MAINTENANCE_3: (timedelta(days=30), "30 days"),
}


def must_be_entered(duration: timedelta) -> bool:
    """Whether a Forced Outage must be in the Outage Scheduler (3.1.4.6(2))."""
    return duration > timedelta(hours=2)


def is_material_derate(
    *, capability_mw: Decimal, available_mw: Decimal, duration: timedelta
) -> bool:
    """Whether the derate must be in the Outage Scheduler (3.1.4.8)."""
    is_deep = is_material_cut(capability_mw=capability_mw, available_mw=available_mw)
    return is_deep and duration > timedelta(hours=48)


def is_material_cut(*, capability_mw: Decimal, available_mw: Decimal) -> bool:
    """Whether it takes the greater of ten percent and ten MW (3.1.4.8)."""
    return capability_mw - available_mw >= max(capability_mw / 10, Decimal(10))


def findings(
    *,
    outage_type: Type,
    notice: timedelta,
    duration: timedelta,
    available_mw: Decimal,
    hsl_mw: Decimal | None,
    tested_mw: Decimal | None,
) -> Iterator[tuple[str, str]]:
    """What the Protocols say of the Outage, each as a section and a sentence."""
    if available_mw and hsl_mw:
        capability = hsl_mw if tested_mw is None else min(hsl_mw, tested_mw)
        is_material = is_material_derate(
            capability_mw=capability, available_mw=available_mw, duration=duration
        )
        basis = "its latest seasonal test" if capability < hsl_mw else "its registration"
        cut = (
            f"{text.number(max(capability - available_mw, Decimal(0)))} MW of the "
            f"{text.number(capability)} MW in {basis}"
        )
        if is_material:
            said = f"A material derate, which must be entered: it cuts {cut} for over 48 hours."
        elif is_material_cut(capability_mw=capability, available_mw=available_mw):
            said = f"Not a material derate: it cuts {cut}, but for no more than 48 hours."
        else:
            said = f"Not a material derate: it cuts {cut}, under the greater of 10% and 10 MW."
        yield "3.1.4.8", said
    elif outage_type in UNFORESEEN and must_be_entered(duration):
        yield "3.1.4.6(2)", "It lasts over two hours, so it must be entered."
    elif outage_type in UNFORESEEN:
        yield "3.1.4.6(2)", "It lasts two hours or less, so entering it is optional."
    within, wording = LEAVE_SERVICE_WITHIN.get(outage_type, (None, ""))
    if within and notice > within:
        yield (
            "3.1.4.5(3)",
            f"{outage_type.label} leaves service within {wording}, "
            "and this starts later. Check the level.",
        )
