"""Warnings about the grid log and Dispatch Instructions, where they bear on deviation charges."""

from collections.abc import Iterator
from datetime import timedelta

from core import market_time, text
from metering.rules.determinants import SCED
from operations.models import GridEvent, Instruction
from operations.models.events import EventKind
from operations.rules.dispatch import Action
from settlement.inputs import grid_log
from settlement.inputs.day import DayInputs

LONG_DEPLOYMENT = timedelta(hours=24)


def check_day(inputs: DayInputs) -> None:
    _check_grid_events(inputs)
    _check_instructions(inputs)


def _check_instructions(inputs: DayInputs) -> None:
    """Names the instructions that a Resource can be charged for obeying."""
    if not (instructions := grid_log.to_a_level(inputs.day)):
        return
    qses = {unit.code: unit.qse_id for unit in inputs.units if inputs.find(SCED.name, unit.code)}
    for each in instructions:
        if each.resource and each.resource.code in qses:
            for warning in _doubts_about_instruction(each, each.resource.code):
                inputs.findings.warn([qses[each.resource.code]], warning)


def _doubts_about_instruction(instruction: Instruction, resource: str) -> Iterator[str]:
    if instruction.action == Action.OUTPUT:
        yield (
            f"{instruction} told {resource} to move to {text.number(instruction.target_mw or 0)} "
            f"MW from {text.when(instruction.begin_at)}. It is not an Emergency Base Point, so "
            "deviation is still measured from SCED's Base Points (6.6.5)."
        )
        return
    for other in Instruction.objects.filter(replaces=instruction):
        if (
            other.resource_id != instruction.resource_id
            and other.begin_at < instruction.complete_by
        ):
            yield (
                f"The Emergency Base Point of {resource} in {instruction} was replaced by {other}, "
                f"which is for {other.subject}. From {text.when(other.begin_at)}, its deviation is "
                "measured from SCED's Base Points."
            )


def _check_grid_events(inputs: DayInputs) -> None:
    """Tells the QSEs of dispatched Resources about log entries that affect deviation charges."""
    events = grid_log.events_of(inputs.day, EventKind.RRS, EventKind.EMERGENCY_BASE_POINTS)
    if not events:
        return
    dispatched = [unit for unit in inputs.units if inputs.find(SCED.name, unit.code)]
    instructed = {each["resource"] for each in inputs.basis.emergency_base_points}
    for event in events:
        if event.kind == EventKind.RRS:
            for warning in _doubts_about_deployment(event):
                inputs.findings.warn([unit.qse_id for unit in dispatched], warning)
        elif grid_log.intervals_touched([event], inputs.day):
            concerned = [
                unit.qse_id
                for unit in dispatched
                if unit.code not in instructed
                and event.qse_id in (None, unit.qse_id)
                and (event.resource is None or event.resource.code == unit.code)
            ]
            inputs.findings.warn(
                concerned,
                f"Emergency Base Points are logged from {text.when(event.began_at)}. Deviation "
                "is measured from SCED's Base Points wherever no Dispatch Instruction in force "
                "gives their level.",
            )


def _doubts_about_deployment(event: GridEvent) -> Iterator[str]:
    deployment = f"The RRS deployment that began at {text.when(event.began_at)}"
    if event.ended_at is None:
        yield (
            f"{deployment} was never ended, so it excuses deviation only through the end of "
            f"{market_time.operating_day(event.began_at)}. An operator must enter its recall time."
        )
    elif event.ended_at - event.began_at > LONG_DEPLOYMENT:
        yield (
            f"{deployment} is logged until {text.when(event.ended_at)}, over 24 hours later. "
            "It excuses deviation for all of that time (6.6.5.1(3))."
        )
