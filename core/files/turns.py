"""Keeps files in the order in which they were sent, wherever that order can matter.

Each unfinished file's job says what it may still store: the groups of layouts that it has not read
yet, and the days and series of those that it has. A file stores nothing while an earlier one could
bear on it. Only an urgent COP or telemetry goes ahead, as `metering.services.overtaking` explains.
"""

import json
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field
from datetime import date
from typing import Any

from django.conf import settings
from django.db import connection, connections
from django.utils.module_loading import import_string

from core import locks
from core.files import urgency
from core.files.models import Upload
from core.jobs.models import UNFINISHED, Job, JobStatus
from core.tables.layout import Layout, layouts

# Every other file is read against what this group stores.
REGISTRY = "registry"
# A price file creates Settlement Points.
PRICES = "prices"
POLL_SECONDS = 0.2
HOLDS_UP_OTHERS = """
SELECT EXISTS (
  SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid)))
"""


class NotItsTurn(Exception):
    """Earlier files must finish first."""

    def __init__(self, job_ids: Iterable[int]) -> None:
        self.job_ids = sorted(job_ids)


@dataclass
class Reach:
    """What a file may store. It has `days` and `names` for each group that it has read."""

    unread: list[str]
    days: dict[str, list[str]] = field(default_factory=dict)
    names: dict[str, list[str]] = field(default_factory=dict)

    def covers(self, group: str, days: Collection[date], names: Collection[str]) -> bool:
        if group in self.unread:
            return True
        shares_days = not set(self.days.get(group, ())).isdisjoint(map(str, days))
        return shares_days and not set(self.names[group]).isdisjoint(names)

    def add(self, group: str, days: Collection[date], names: Collection[str]) -> None:
        self.days[group] = sorted({*self.days.get(group, ()), *map(str, days)})
        self.names[group] = sorted({*self.names.get(group, ()), *names})


@dataclass(frozen=True)
class _Earlier:
    job_id: int
    is_running: bool
    reach: Reach


def reach_when_sent(upload: Upload, found: Sequence[Layout] | None) -> dict[str, Any]:
    """A file that is too large for a glance may hold anything that its sender may load."""
    if found is None:
        found = [layout for layout in layouts() if layout.permission.allows(upload.actor)]
    return asdict(Reach(_groups(upload, found)))


def _groups(upload: Upload, found: Iterable[Layout]) -> list[str]:
    by_title = _groups_by_title()
    groups = {by_title[layout.title] for layout in found}
    return sorted(groups | {REGISTRY} if upload.register_missing else groups)


def _groups_by_title() -> dict[str, str]:
    return {import_string(path).title: group for path, group in settings.FILE_LAYOUTS.items()}


class Turn:
    """One attempt at loading a file, among the files that were sent before it."""

    def __init__(self, upload: Upload, job: Job) -> None:
        self.upload = upload
        self.job = job
        self.is_urgent = job.kind != urgency.BULK_JOB
        self.is_awaited = bool(job.arguments.get("is_awaited"))
        self._group_of = _groups_by_title()
        self._group = ""
        self._to_come: list[Layout] = []
        self._reach = Reach([])
        # Asked before anything is read, so that one which finishes meanwhile still counts.
        self._at_first = self._earlier()

    def open(self, parts: Sequence[Layout]) -> None:
        """Takes the layout of each table in the file."""
        self._to_come = list(parts)
        self._reach = Reach(_groups(self.upload, parts))
        self._publish()

    def begin(self, layout: Layout) -> None:
        """Waits for the files that could bear on this table, whichever days it has."""
        self._to_come.pop(0)
        self._group = group = self._group_of[layout.title]
        if group == REGISTRY or self.upload.register_missing:
            self._wait(lambda reach: True)
            return
        groups = set() if self.is_urgent else {REGISTRY}
        if group not in settings.FILE_GROUPS_BY_DAY:
            groups.add(group)
        self._wait(lambda reach: not groups.isdisjoint(reach.unread))

    def claim(self, days: Collection[date], names: Collection[str]) -> None:
        """Tells later files all that this table will store, so that other days need not wait."""
        self._reach.add(self._group, days, names)
        if self._group not in {self._group_of[layout.title] for layout in self._to_come}:
            self._reach.unread.remove(self._group)
        self._publish()

    def wait_for(self, days: Collection[date], names: Collection[str]) -> None:
        self._wait(lambda reach: reach.covers(self._group, days, names))

    def is_ahead(self, days: Collection[date], names: Collection[str]) -> bool:
        """Whether an earlier file may still store any of this."""
        earlier = self._earlier() if self._at_first else []
        return any(each.reach.covers(self._group, days, names) for each in earlier)

    def suppliers(self) -> list[int]:
        """The jobs of the earlier files that may register what this attempt found missing."""
        groups = {REGISTRY} if self.is_urgent else {REGISTRY, PRICES}
        return [
            each.job_id
            for each in self._at_first
            if groups.intersection([*each.reach.unread, *each.reach.days])
        ]

    def _wait(self, bears_on_this: Callable[[Reach], bool]) -> None:
        """A file that is loading is worth a short wait, since it may prove to have other days."""
        if not self._at_first:
            return
        deadline = time.monotonic() + self._patience()
        while ahead := [each for each in self._earlier() if bears_on_this(each.reach)]:
            are_running = all(each.is_running for each in ahead)
            if not are_running or time.monotonic() >= deadline or _holds_up_others():
                raise NotItsTurn(each.job_id for each in ahead)
            time.sleep(POLL_SECONDS)

    def _patience(self) -> float:
        if self.is_awaited:
            return locks.REQUEST_WAIT.total_seconds()
        return 0 if self.is_urgent else locks.JOB_WAIT.total_seconds()

    def _earlier(self) -> list[_Earlier]:
        if self.upload.dry_run:
            return []
        unfinished = Upload.objects.filter(
            pk__lt=self.upload.pk, dry_run=False, job__status__in=UNFINISHED
        )
        rows = list(
            unfinished.values_list("actor__organisation", "job", "job__status", "job__arguments")
        )
        if not rows:
            return []
        senders = import_string(settings.SHARING_DATA)(self.upload.actor)
        return [
            # A job that an older release queued does not say what it holds.
            _Earlier(
                job_id,
                status == JobStatus.RUNNING,
                Reach(**arguments.get("reach", {"unread": [REGISTRY]})),
            )
            for sender, job_id, status, arguments in rows
            if senders is None or sender in senders
        ]

    def _publish(self) -> None:
        """On a connection of its own, so that other loads see it before this one commits."""
        reach = asdict(self._reach)
        is_seen = not (self.is_urgent or self.is_awaited or self.upload.dry_run)
        if not is_seen or reach == self.job.arguments.get("reach"):
            return
        self.job.arguments["reach"] = reach
        with closing(connections.create_connection("default")) as own, own.cursor() as cursor:
            cursor.execute(
                "UPDATE core_job SET arguments = %s WHERE id = %s AND status = 'running'",
                [json.dumps(self.job.arguments), self.job.pk],
            )


def _holds_up_others() -> bool:
    """The earlier file may itself be waiting, for a series that this one has created."""
    with connection.cursor() as cursor:
        cursor.execute(HOLDS_UP_OTHERS)
        return bool(cursor.fetchone()[0])
