"""When ERCOT may not issue a Dispatch Instruction (6.5.7, 6.5.7.8, 6.5.9)."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from core.choices import Choice
from core.exact import plain
from registry.rules.classes import is_in_markets
from registry.rules.terms import Kind


class Action(Choice):
    OUTPUT = "output", "Move to a level"
    SCED = "sced", "Follow SCED"
    EMERGENCY_BASE_POINT = "emergency_base_point", "Emergency Base Point"
    OFF_LINE = "off_line", "Go Off-Line"
    ON_LINE = "on_line", "Come On-Line"
    OTHER = "other"


class TestException(Choice):
    PART_OF_TEST = "part_of_test", "It is part of the testing"
    ONLY_ALTERNATIVE = "only_alternative", "Nothing else can solve a transmission constraint"
    FORCE_MAJEURE = "force_majeure", "A Force Majeure Event threatens reliability"


TO_A_LEVEL = (Action.OUTPUT, Action.EMERGENCY_BASE_POINT)


@dataclass(frozen=True)
class Situation:
    """`unit` has the Resource's registered details."""

    unit: Any
    status: str | None
    lsl_mw: Decimal | None
    is_emergency: bool


def refusals(asked: Any, now: Situation) -> Iterator[tuple[str, str]]:
    """Each as the field at fault and the reason."""
    unit, is_igr = now.unit, now.unit.kind == Kind.ISOLATED
    if now.status == "ONTEST" and not asked.test_exception:
        yield (
            "test_exception",
            f"{unit.code} is ONTEST, "
            "so it may be instructed only for one of three reasons (6.5.7.8(1)).",
        )
    if is_igr and not asked.remedies_exhausted:
        yield (
            "remedies_exhausted",
            "An IGR may be instructed only once market remedies are exhausted (6.5.7.8(2)).",
        )
    if asked.action == Action.SCED and not is_in_markets(kind=unit.kind, pricing=unit.pricing):
        yield "action", f"{unit.code} does not take part in SCED (6.5.7)."
    is_off = asked.action == Action.OFF_LINE or (
        is_igr and asked.action in TO_A_LEVEL and asked.target_mw == 0
    )
    if (
        is_off
        and (is_igr or unit.is_qualifying_facility)
        and not (now.is_emergency and asked.is_imminent_threat)
    ):
        what, section = ("An IGR", "6.5.9(5)") if is_igr else ("A QF", "6.5.9(2)")
        yield (
            "is_imminent_threat" if now.is_emergency else "action",
            f"{what} may be ordered Off-Line only in a declared Emergency Condition, "
            f"with an imminent threat to reliability ({section}).",
        )
    if (
        unit.is_qualifying_facility
        and not is_off
        and asked.target_mw is not None
        and not (now.is_emergency and asked.is_only_relief)
    ):
        if now.lsl_mw is None:
            yield (
                "lsl_mw",
                "This QF has telemetered no LSL. Give it, "
                "since a QF may not be sent below it (6.5.9(2)).",
            )
        elif asked.target_mw < now.lsl_mw:
            yield (
                "target_mw",
                f"A QF may go below its LSL of {plain(now.lsl_mw)} MW only in a "
                "declared Emergency Condition, if nothing else can give the relief (6.5.9(2)).",
            )
