"""Reads runs, and how far each Operating Day has come."""

from datetime import date

from django.db.models import Prefetch

from core.jobs.models import UNFINISHED, JobStatus
from settlement.models import STUDIES, Run, RunDay

# What lists of runs read along with each row.
DAYS = Prefetch("days", RunDay.objects.select_related("job").defer("basis", "comparison"))


def latest_publication(day: date) -> RunDay | None:
    return RunDay.objects.published().filter(operating_day=day).select_related("run").first()


def run_underway(day: date) -> Run | None:
    waiting = Run.objects.filter(days__operating_day=day, days__job__status__in=UNFINISHED)
    return waiting.exclude(kind__in=STUDIES).first()


def failed_attempt(day: date) -> RunDay | None:
    """The day's latest attempt to publish, if it failed."""
    attempts = RunDay.objects.filter(operating_day=day).exclude(run__kind__in=STUDIES)
    latest = attempts.select_related("job").order_by("-id").first()
    return latest if latest and latest.job.status == JobStatus.FAILED else None
