"""Where grid events stand, and which emergencies are under way."""

from datetime import datetime

from core import market_time, text
from operations import models
from operations.models.events import EEAS, EventKind, GridEvent


def under_way(*, now: datetime) -> dict[int, str]:
    events = GridEvent.objects.during(now, now + market_time.INTERVAL)
    return {
        event.pk: f"the {event.get_kind_display()} that began at {text.when(event.began_at)}"
        for event in events.filter(kind__in=[EventKind.EMERGENCY, *EEAS])
    }


def standing_of(event: models.GridEvent, now: datetime) -> str:
    """A sentence on how scores treat an event that has no end."""
    until = text.when(event.counts_until)
    if event.has_lapsed(now):
        return f"It has no end, so scores stopped counting it at {until}. Enter when it ended."
    return f"Unless an end is entered, scores stop counting it at {until}."
