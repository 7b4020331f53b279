"""What settlement reads from the operators' logs: grid events and Emergency Base Points."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any, TypedDict

from django.apps import apps
from django.db.models import OuterRef, QuerySet, Subquery

from core import market_time
from metering.determinants import QUANTITY_PLACES
from operations.models import GridEvent, Instruction
from operations.models.events import EventKind
from operations.models.instructions import InstructionStatus
from operations.rules.dispatch import Action

# The SCED interval after an Emergency Base Point ramps from it, even across midnight.
LOOK_BACK = timedelta(hours=1)


class EmergencyBasePoint(TypedDict):
    """An instruction as a `Basis` stores it. Times are seconds from the day's midnight."""

    instruction: str
    resource: str
    start: int
    end: int
    micro_mw: int


def counted_until(event: GridEvent) -> datetime:
    """The event's end. An RRS deployment that nobody ended counts only on the day it began."""
    if event.kind == EventKind.RRS and event.ended_at is None:
        return market_time.day_end(market_time.operating_day(event.began_at))
    return event.counts_until


def intervals_touched(events: Iterable[GridEvent], day: date) -> list[int]:
    """The day's Settlement Intervals, counted from 0, with any part inside one of the events."""
    touched: set[int] = set()
    for event in events:
        start = max(event.began_at, market_time.day_start(day))
        end = min(counted_until(event), market_time.day_end(day))
        if start < end:
            _, first = market_time.interval_containing(start)
            _, last = market_time.interval_containing(max(start, market_time.just_before(end)))
            touched.update(range(first, last + 1))
    return sorted(touched)


def events_of(day: date, *kinds: str) -> list[GridEvent]:
    """The events of these kinds that touch the day, or that began before it and are still open."""
    during = GridEvent.objects.during(market_time.day_start(day), market_time.day_end(day))
    return list(during.filter(kind__in=kinds).order_by("began_at", "id"))


def emergency_base_points(day: date) -> list[EmergencyBasePoint]:
    """The day's Emergency Base Points, in the order issued.

    Each lasts until it is to be complete, its replacement begins, or it is declined (6.5.7.9).
    """
    earliest = market_time.day_start(day) - LOOK_BACK
    issued = Instruction.objects.filter(
        action=Action.EMERGENCY_BASE_POINT,
        begin_at__lt=market_time.day_end(day),
        complete_by__gt=earliest,
    )
    if not issued.exists():  # Most days have none, and the query below is slow to build.
        return []
    replacements = Instruction.objects.filter(replaces=OuterRef("pk")).order_by("begin_at")
    declines = (
        apps.get_model("operations", "InstructionEvent")
        .objects.filter(pgh_obj=OuterRef("pk"), status=InstructionStatus.DECLINED)
        .order_by("changed_at")
    )
    # Its rows have two more attributes than the model.
    instructions: QuerySet[Any] = (
        issued.select_related("resource")
        .annotate(
            replaced_at=Subquery(replacements.values("begin_at")[:1]),
            declined_at=Subquery(declines.values("changed_at")[:1]),
        )
        .order_by("notified_at", "id")
    )
    found = []
    for each in instructions:
        end = min(filter(None, (each.complete_by, each.replaced_at, each.declined_at)))
        if each.resource and each.target_mw is not None and end > max(each.begin_at, earliest):
            found.append(
                EmergencyBasePoint(
                    instruction=each.code,
                    resource=each.resource.code,
                    start=market_time.second_of(each.begin_at, day),
                    end=market_time.second_of(end, day),
                    micro_mw=int(each.target_mw.scaleb(QUANTITY_PLACES)),
                )
            )
    return found
