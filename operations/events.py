"""Keeps the log of grid events."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core.errors import Conflict, Forbidden, Problems
from operations.models import GridEvent
from operations.models.events import EventKind

OF_A_RESOURCE = (EventKind.FORCED_DERATE, EventKind.RAMP_SHARING, EventKind.GOVERNOR_OUT)
OF_THE_SYSTEM = (
    EventKind.EMERGENCY,
    EventKind.EEA_1,
    EventKind.EEA_2,
    EventKind.EEA_3,
    EventKind.DISTURBANCE,
)


@transaction.atomic
def save(
    event: GridEvent | None, values: dict[str, Any], *, actor: User, now: datetime
) -> GridEvent:
    new, problems = (event or GridEvent()).preview(values), Problems()
    if not new.may_edit(actor) or (event and not event.may_edit(actor)):
        raise Forbidden(
            "An operator keeps this log. A QSE may report its own Governor out of service."
        )
    if new.ended_at and new.ended_at <= new.began_at:
        problems.add("ended_at", "It must end after it began.")
    if new.kind in OF_A_RESOURCE and not new.resource:
        problems.add("resource", "Name the Resource.")
    if new.kind in OF_THE_SYSTEM and (new.resource or new.qse):
        problems.add("kind", "This concerns the whole system, so name no QSE or Resource.")
    if (new.load_mw or 0) > (new.mw or 0):
        problems.add("load_mw", "This cannot be more than the MW deployed.")
    problems.raise_if_any()
    return (event or GridEvent()).update(values, actor=actor, now=now)


def end(event: GridEvent, *, actor: User, now: datetime, reason: str = "") -> None:
    if event.ended_at:
        raise Conflict("This event has already ended.")
    save(
        event,
        {"ended_at": now, "description": f"{event.description}\n{reason}".strip()},
        actor=actor,
        now=now,
    )
