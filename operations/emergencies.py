"""The emergencies in the log of grid events, for the Outage Scheduler's withdrawals."""

from datetime import datetime

from core import market_time, text
from operations.models.events import EEAS, EventKind, GridEvent


def under_way(*, now: datetime) -> dict[int, str]:
    events = GridEvent.objects.during(now, now + market_time.INTERVAL)
    return {
        event.pk: f"the {event.get_kind_display()} that began at {text.when(event.began_at)}"
        for event in events.filter(kind__in=[EventKind.EMERGENCY, *EEAS])
    }
