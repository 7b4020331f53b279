from celery import shared_task
from django.core.cache import cache

from core import market_time
from core.jobs import services
from core.observing import request_id


@shared_task
def run_job(job_id: int) -> None:
    token = request_id.set(f"job-{job_id}")
    try:
        services.run(job_id)
    finally:
        request_id.reset(token)


@shared_task
def sweep_jobs() -> None:
    services.sweep(now=market_time.now())


@shared_task
def run_schedules() -> None:
    """Beat alone sends this, so it shows that beat is alive."""
    cache.set(services.LAST_ROUND, market_time.now(), None)
    run_schedules_early()


@shared_task
def run_schedules_early() -> None:
    services.run_schedules(now=market_time.now())
