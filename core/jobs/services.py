"""Durable jobs: the broker may lose or repeat a message, and no work is lost or doubled.

A handler takes the job and a progress callback and returns a closing message. Its writes commit
in one transaction with the job's outcome. It raises `Refusal` to fail and store nothing, or
returns `Failed` to fail and keep what it wrote about the cause, or `Postponed` to run again later.
"""

import logging
import socket
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from datetime import datetime, timedelta
from typing import Any

from celery import current_app, current_task
from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, connections, transaction
from django.utils.module_loading import import_string

from core import locks, market_time
from core.actor import Actor
from core.errors import Refusal
from core.jobs import broker, lanes, time_limits
from core.jobs.models import Job, JobStatus

logger = logging.getLogger(__name__)

Progress = Callable[[int, str], None]
LAST_ROUND = "last-round-of-schedules"
MAX_ATTEMPTS = 5
REPUBLISH_AFTER = timedelta(seconds=20)
# A schedule that has to wait gives up its turn, so that those after it keep theirs.
SCHEDULE_DEADLINES = "SET LOCAL lock_timeout = '3s'; SET LOCAL statement_timeout = '60s'"
# What is due at a moment is late only after it, and a worker's clock may be a little behind.
CLOCK_MARGIN = timedelta(milliseconds=500)


class Failed(str):
    """A handler's closing message when its work did not succeed."""


class Postponed(str):
    """A handler's message when it must wait. Its writes and its job's `arguments` are kept.

    The job does not start before the jobs in `after` have finished. `kind` moves it to another.
    """

    until: datetime
    after: Sequence[int]
    kind: str

    def __new__(
        cls, message: str, *, until: datetime, after: Sequence[int] = (), kind: str = ""
    ) -> "Postponed":
        postponed = super().__new__(cls, message)
        postponed.until = until
        postponed.after = after
        postponed.kind = kind
        return postponed


def enqueue(
    kind: str,
    *,
    title: str,
    actor: Actor,
    now: datetime,
    link: str = "",
    key: str | None = None,
    **arguments: Any,
) -> Job:
    """Add a job to the current transaction. A `key` that was used before adds nothing."""
    fields = {"kind": kind, "title": title, "actor": actor, "link": link, "arguments": arguments}
    fields |= {"created_at": now, "published_at": now}
    if key:
        job, created = Job.objects.get_or_create(key=key, defaults=fields)
    else:
        job = Job.objects.create(**fields)
        created = True
    if created:
        transaction.on_commit(lambda: _publish([job]))
    return job


def enqueue_many(
    kind: str, titles: Iterable[str], *, actor: Actor, now: datetime, link: str
) -> list[Job]:
    """Jobs that find their work from their own rows, published together."""
    made = Job.objects.bulk_create(
        Job(kind=kind, title=title, actor=actor, link=link, created_at=now, published_at=now)
        for title in titles
    )
    transaction.on_commit(lambda: _publish(made))
    return made


def cancel(job: Job) -> bool:
    """Stops a job that nobody has begun. One that is running finishes."""
    with locks.held(job.lock_name, wait=False) as is_free:
        if not is_free:
            return False
        waiting = Job.objects.unfinished().filter(pk=job.pk)
        canceled = waiting.update(
            status=JobStatus.CANCELLED, message="Canceled.", finished_at=market_time.now()
        )
        return canceled > 0


def broker_is_up() -> bool:
    return broker.is_up()


def publish(job_ids: Iterable[int]) -> bool:
    """Send the jobs to the broker. If it is away, the sweep will publish them."""
    return _publish(Job.objects.filter(pk__in=list(job_ids)).order_by("id").only("kind"))


def _publish(jobs: Iterable[Job]) -> bool:
    return broker.send(
        [
            current_app.signature("core.tasks.run_job", [job.pk], queue=lanes.queue_of(job.kind))
            for job in jobs
        ]
    )


def run_schedules_at(moment: datetime) -> None:
    """A round sooner than beat's. If the broker is away, beat's next will do instead."""
    broker.send(
        [current_app.signature("core.tasks.run_schedules_early", eta=moment + CLOCK_MARGIN)]
    )


def sweep(*, now: datetime) -> list[int]:
    """Stop the jobs that are past their limits, and publish again those that nobody holds."""
    time_limits.stop_overdue(now=now)
    stalled = []
    waiting = Job.objects.unfinished().filter(published_at__lt=now - REPUBLISH_AFTER)
    for job in waiting.order_by("published_at", "id").only("kind")[:500]:
        with locks.held(job.lock_name, wait=False) as is_free, transaction.atomic():
            row = Job.objects.filter(pk=job.pk)
            # A long transaction may be canceling it, and the sweep waits for nobody.
            if is_free and row.select_for_update(no_key=True, skip_locked=True):
                row.update(published_at=now)
                stalled.append(job)
    _publish(stalled)
    return [job.pk for job in stalled]


def run_schedules(*, now: datetime) -> None:
    """Ask each schedule what is due.

    They go by stored state and keys, so missed time is made up.
    """
    for name in settings.SCHEDULES:
        try:
            with locks.held(f"schedule {name}", wait=False) as is_ours, transaction.atomic():
                if is_ours:
                    with connection.cursor() as cursor:
                        cursor.execute(SCHEDULE_DEADLINES)
                    import_string(name)(now=now)
        except Exception:
            logger.exception("The schedule %s failed. The others continue.", name)


def run(job_id: int, watch: Progress | None = None) -> None:
    """Do the job, unless it is finished, must follow another, or someone else is doing it."""
    job = Job.objects.unfinished().filter(pk=job_id).first()
    if job is None or _ahead_of(job):
        return
    _attempt(job_id, watch)
    # Only now is the job's lock free, and its outcome there for others to see.
    moved = Job.objects.filter(pk=job_id).exclude(kind=job.kind)
    following = Job.objects.filter(arguments__after__contains=[job_id])
    if due := list((moved | following).unfinished().order_by("id").only("kind")):
        transaction.on_commit(lambda: _publish(due))


def _ahead_of(job: Job) -> list[Job]:
    """The unfinished jobs that it must follow."""
    return list(Job.objects.unfinished().filter(pk__in=job.arguments.get("after", ())))


def _attempt(job_id: int, watch: Progress | None) -> None:
    with locks.held(Job(pk=job_id).lock_name, wait=False) as is_ours:
        claimed = Job.objects.unfinished().filter(pk=job_id)
        began_at = market_time.now()
        # As an update, this waits for a cancellation that is not yet committed.
        if not (is_ours and claimed.update(status=JobStatus.RUNNING, published_at=began_at)):
            return
        job = claimed.get()
        if job.attempts >= MAX_ATTEMPTS:
            _finish(job, Failed(f"Stopped after being interrupted {job.attempts} times."))
            return
        job.attempts += 1
        job.ran_on = worker_name()
        job.save(update_fields=["attempts", "ran_on"])
        try:
            with (
                time_limits.enforced(job),
                closing(_ProgressWriter(job, watch)) as progress,
                transaction.atomic(),
            ):
                _finish(job, import_string(settings.JOB_HANDLERS[job.kind])(job, progress))
        except Refusal as refusal:
            _finish(job, Failed(refusal))
        except (OperationalError, InterfaceError, OSError):
            logger.exception("Job %s lost its connection to a server.", job_id)
        except Exception:
            logger.exception("Job %s failed.", job_id)
            _finish(job, Failed("An internal error stopped this job. The server's log has more."))


def worker_name() -> str:
    return str(current_task.request.hostname) if current_task else socket.gethostname()


def run_and_wait(jobs: Iterable[Job], watch: Progress | None = None) -> Iterator[Job]:
    """Yield each job once it is finished, doing here whichever no worker has taken."""
    waiting = list(jobs)
    while waiting:
        job = waiting.pop(0)
        run(job.pk, watch)
        job.refresh_from_db()
        if job.is_finished:
            yield job
        else:
            if watch:
                watch(job.percent, job.message)
            for earlier in _ahead_of(job):
                list(run_and_wait([earlier]))
            waiting.append(job)
            time.sleep(0.05)


def _finish(job: Job, message: str) -> None:
    if isinstance(message, Postponed):
        job.status = JobStatus.QUEUED
        job.message = str(message)
        job.attempts = 0
        # The sweep passes over it until then.
        job.published_at = message.until
        job.kind = message.kind or job.kind
        job.arguments.pop("after", None)
        if message.after:
            job.arguments["after"] = list(message.after)
        job.save(
            update_fields=["status", "message", "attempts", "published_at", "kind", "arguments"]
        )
        return
    job.status = JobStatus.FAILED if isinstance(message, Failed) else JobStatus.SUCCEEDED
    job.message = str(message)
    job.percent = 100
    job.finished_at = market_time.now()
    # A job that was stopped at its time limit keeps that as its cause.
    Job.objects.unfinished().filter(pk=job.pk).update(
        status=job.status, message=job.message, percent=job.percent, finished_at=job.finished_at
    )


class _ProgressWriter:
    """Writes on a connection of its own, so that pages see it before the job commits."""

    def __init__(self, job: Job, watch: Progress | None) -> None:
        self.job = job
        self.watch = watch
        self.connection = connections.create_connection("default")

    def __call__(self, percent: int, message: str) -> None:
        if self.watch:
            self.watch(percent, message)
        with self.connection.cursor() as cursor:
            cursor.execute(
                "UPDATE core_job SET percent = %s, message = %s "
                "WHERE id = %s AND status = 'running'",
                [percent, message, self.job.pk],
            )

    def close(self) -> None:
        self.connection.close()
