"""Queues the scoring of days ahead of need."""

from datetime import date, datetime

from accounts.models import User
from core import market_time
from core.jobs import services as jobs
from core.jobs.models import Job
from operations.models import ScoredDay
from operations.selectors.scores import fingerprint, with_telemetry

DAYS_KEPT_FRESH = 62


def queue_changed(*, now: datetime) -> None:
    today = market_time.operating_day(now)
    stored = dict(ScoredDay.objects.values_list("operating_day", "fingerprint"))
    days = market_time.days(market_time.add_days(today, -DAYS_KEPT_FRESH), today)
    for day in with_telemetry(days):
        if (current := fingerprint(day)) and current != stored.get(day):
            queue(day, now=now)


def queue(day: date, *, now: datetime) -> Job:
    return jobs.enqueue(
        "score_day", title=f"Score {day}", actor=User.objects.system(), now=now, day=str(day)
    )
