"""Finds, confirms and scores Frequency Measurable Events (2.1, 8.5.2)."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from accounts.models import User
from accounts.services.notices import notify
from core import market_time, text
from core.access import Role
from core.errors import Conflict, InvalidInput, require_reason
from core.jobs import services as jobs
from core.rulebook.catalog import FME_MHZ, FME_MW
from core.rulebook.services import Rulebook
from core.tables.layout import Load, Outcome
from metering.models import SeriesDay
from metering.rules.determinants import FREQUENCY
from operations.models import FrequencyEvent, GridEvent
from operations.models.events import EventKind
from operations.models.frequency import FrequencyEventStatus as Status
from operations.permissions import OPERATE
from operations.rules import response
from operations.telemetry import store

# Enough of the day before for an EEA prompt's twenty minutes.
LOOK_BACK = 1800


def review_upload(load: Load, outcome: Outcome) -> None:
    days = SeriesDay.objects.filter(upload=load.upload, series__determinant=FREQUENCY.name)
    for day in days.order_by("operating_day").values_list("operating_day", flat=True):
        span = store.Span(
            market_time.day_start(day) - timedelta(seconds=LOOK_BACK),
            store.seconds_in(day) + LOOK_BACK + 2 * response.LEAD,
        )
        hz = span.frequency()
        for second in response.candidates(hz, float(Rulebook().on(day).value(FME_MHZ)) / 1000):
            at, near = span.start + timedelta(seconds=second), timedelta(seconds=response.TRAIL)
            if not FrequencyEvent.objects.filter(began_at__range=(at - near, at + near)).exists():
                event = _measured(FrequencyEvent(began_at=at)).record(
                    "Found in the frequency.", actor=load.actor, now=load.now
                )
                notify(
                    Role.OPERATOR,
                    f"To confirm: {event}",
                    f"Post it by {event.post_by}.",
                    link=event.get_absolute_url(),
                    now=load.now,
                )
                outcome.notes.append(
                    f"A Frequency Measurable Event may have begun at {text.when(at)}."
                )
        for second, prompt in response.eea_prompts(hz):
            at = span.start + timedelta(seconds=second)
            is_declared = (
                GridEvent.objects.counted_during(at, at + timedelta(seconds=1))
                .filter(kind=EventKind.EEA_3)
                .exists()
            )
            if second >= LOOK_BACK and not is_declared:
                notify(
                    Role.OPERATOR,
                    f"EEA Level 3 prompt at {text.when(at)}",
                    prompt,
                    link="/grid-events/new/",
                    now=load.now,
                    key=f"eea {market_time.iso(at)}",
                )


def _measured(event: FrequencyEvent) -> FrequencyEvent:
    hz = store.Span(
        event.began_at - timedelta(seconds=response.LEAD), 3 * response.LEAD
    ).frequency()
    event.hz_before, event.hz_after = (
        store.figure(response.mean(hz, response.LEAD, window), 6)
        for window in (response.BEFORE, response.AFTER)
    )
    if None in (event.hz_before, event.hz_after):
        event.hz_before = event.hz_after = None
    return event


@transaction.atomic
def save(
    event: FrequencyEvent | None, values: dict[str, Any], *, actor: User, now: datetime
) -> FrequencyEvent:
    OPERATE.require(actor)
    if event and not event.may_edit(actor):
        raise Conflict("A confirmed event has been posted. Dismiss it before changing it.")
    new = _measured((event or FrequencyEvent()).preview(values))
    if new.began_at > now:
        raise InvalidInput({"began_at": ["It cannot be in the future."]})
    if FrequencyEvent.objects.exclude(pk=new.pk).filter(began_at=new.began_at).exists():
        raise InvalidInput({"began_at": ["An event already begins at this time."]})
    return (event or FrequencyEvent()).update(
        values | {"hz_before": new.hz_before, "hz_after": new.hz_after}, actor=actor, now=now
    )


@transaction.atomic
def confirm(event: FrequencyEvent, *, actor: User, now: datetime, reason: str = "") -> None:
    """Confirming again scores it again, from the telemetry that is stored now."""
    OPERATE.require(actor)
    event.lock()
    rules = Rulebook().on(market_time.operating_day(_measured(event).began_at))
    moved = event.hz_before is not None and abs(
        event.hz_after - event.hz_before
    ) * 1000 > rules.value(FME_MHZ)
    if not moved and (event.mw_change or 0) <= rules.value(FME_MW):
        raise Conflict(
            f"An FME moves frequency by over {text.number(rules.value(FME_MHZ))} mHz, "
            f"or is a change of over {text.number(rules.value(FME_MW))} MW (2.1)."
        )
    event.status = Status.CONFIRMED
    event.record(f"Confirmed. {reason}".strip(), actor=actor, now=now)
    _score(event, actor, now)


@transaction.atomic
def dismiss(event: FrequencyEvent, *, actor: User, now: datetime, reason: str) -> None:
    OPERATE.require(actor)
    event.lock()
    if event.status == Status.DISMISSED:
        raise Conflict("It has already been dismissed.")
    require_reason(reason, "Say why it is not an FME.")
    if event.status == Status.CONFIRMED:
        _score(event, actor, now)
    event.status = Status.DISMISSED
    event.record(f"Dismissed: {reason}", actor=actor, now=now)


def _score(event: FrequencyEvent, actor: User, now: datetime) -> None:
    jobs.enqueue(
        "score_event",
        title=f"Score and post: {event}",
        link=event.get_absolute_url(),
        actor=actor,
        now=now,
        id=event.pk,
    )
