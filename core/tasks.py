from celery import shared_task

from core import market_time
from core.jobs import services


@shared_task
def run_job(job_id: int) -> None:
    services.run(job_id)


@shared_task
def sweep_jobs() -> None:
    services.sweep(now=market_time.now())


@shared_task
def run_schedules() -> None:
    services.run_schedules(now=market_time.now())
