"""Stops a job that has passed its time limit, wherever it is stuck.

Ending the job's database session undoes its writes and frees its locks without any help from
its process. A running job's `published_at` is when it began.
"""

import faulthandler
import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from billiard.process import current_process
from django.db import Error, connection, transaction

from core import locks, market_time, text
from core.jobs import lanes
from core.jobs.models import Job, JobStatus

logger = logging.getLogger(__name__)

# Two rounds of the sweep, which records the cause if the process is too stuck to do so.
EXIT_AFTER = timedelta(seconds=35)
END_THE_HOLDER = """
SELECT pg_terminate_backend(pid, 2000) FROM pg_locks
WHERE locktype = 'advisory' AND granted AND objsubid = 1
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
    AND (classid::int8 << 32 | objid::int8) = %s"""


def stop_overdue(*, now: datetime) -> None:
    for job in Job.objects.filter(status=JobStatus.RUNNING):
        if now - job.published_at > lanes.time_limit_of(job.kind):
            _stop(job, now=now)


@contextmanager
def enforced(job: Job) -> Iterator[None]:
    """In a worker's process, stop the job at its limit, and end the process if it stays stuck."""
    if not current_process().daemon:
        # Only a process of Celery's pool is replaced. The sweep sees to a command's job.
        yield
        return
    limit = lanes.time_limit_of(job.kind)
    timer = threading.Timer(limit.total_seconds(), _stop_from_thread, [job])
    timer.daemon = True
    timer.start()
    # This runs outside Python, so it works even while a C extension holds the interpreter.
    assert sys.__stderr__
    seconds = (limit + EXIT_AFTER).total_seconds()
    faulthandler.dump_traceback_later(seconds, file=sys.__stderr__, exit=True)
    try:
        yield
    finally:
        timer.cancel()
        faulthandler.cancel_dump_traceback_later()


def _stop_from_thread(job: Job) -> None:
    try:
        _stop(job, now=market_time.now())
    except Error:
        logger.exception("Job %s could not be stopped, and is left for the sweep.", job.pk)
    finally:
        connection.close()


@transaction.atomic
def _stop(job: Job, *, now: datetime) -> None:
    same_attempt = Job.objects.filter(pk=job.pk, status=JobStatus.RUNNING, attempts=job.attempts)
    # While this holds the row, the job cannot record its outcome, and so cannot commit.
    if not same_attempt.select_for_update(no_key=True, skip_locked=True):
        return
    with connection.cursor() as cursor:
        cursor.execute(END_THE_HOLDER, [locks.key_of(job.lock_name)])
        if not cursor.fetchall():
            # A crash interrupted it, so it will run again.
            return
    limit = _in_words(lanes.time_limit_of(job.kind))
    message = f"Stopped because it passed its time limit of {limit}. Nothing was stored."
    same_attempt.update(status=JobStatus.FAILED, message=message, percent=100, finished_at=now)
    logger.warning("Job %s passed its time limit of %s, and was stopped.", job.pk, limit)


def _in_words(limit: timedelta) -> str:
    seconds = int(limit.total_seconds())
    if seconds % 60:
        return text.count(seconds, "second")
    return text.count(seconds // 60, "minute")
