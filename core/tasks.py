"""Celery's tasks. The broker's messages name them, so their names never change."""

from celery import shared_task
from django.core.cache import cache

from core import market_time
from core.jobs import services, worker

# A timer's process that is stuck for this long is replaced.
TIMER_LIMIT_SECONDS = 300


@shared_task(name="core.tasks.run_job")
def run_job(job_id: int) -> None:
    worker.take(job_id)


@shared_task(name="core.tasks.sweep_jobs", time_limit=TIMER_LIMIT_SECONDS)
def sweep_jobs() -> None:
    services.sweep(now=market_time.now())


@shared_task(name="core.tasks.run_schedules", time_limit=TIMER_LIMIT_SECONDS)
def run_schedules() -> None:
    """Beat alone sends this, so it shows that beat is alive."""
    cache.set(services.LAST_ROUND, market_time.now(), None)
    run_schedules_early()


@shared_task(name="core.tasks.run_schedules_early", time_limit=TIMER_LIMIT_SECONDS)
def run_schedules_early() -> None:
    services.run_schedules(now=market_time.now())
