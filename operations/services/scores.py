"""Scores days ahead of need, and stores the scores."""

from datetime import date, datetime

from accounts.models import User
from core import locks, market_time
from core.bulk import copy_rows
from core.jobs import services as jobs
from core.jobs.models import Job
from operations.models import ScoredDay
from operations.performance.scoring import Subject, score_day
from operations.selectors.scores import fingerprint, with_telemetry

DAYS_KEPT_FRESH = 62
COLUMNS = {
    "day_id": "int8",
    "name": "varchar",
    "kind": "varchar",
    "qse_id": "int8",
    "entity_id": "int8",
    "packed": "bytea",
}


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


def store_day(day: date) -> list[Subject]:
    """Score the day, and replace its stored scores."""
    locks.until_commit(f"score {day}")
    # Taken first, so that data which arrives meanwhile leaves the scores marked as stale.
    current = fingerprint(day) or ""
    subjects = score_day(day)
    scored, _ = ScoredDay.objects.update_or_create(
        operating_day=day, defaults={"fingerprint": current}
    )
    scored.subjects.all().delete()
    rows = (
        (scored.pk, each.name, each.kind, each.qse_id, each.entity_id, each.scores.packed())
        for each in subjects
    )
    copy_rows("operations_subjectday", COLUMNS, rows)
    return subjects
