"""Lets long work step aside when anything more urgent waits for one of its locks.

A load is one transaction, so it keeps its locks until it ends. It cannot know beforehand which of
them a COP or an Outage will need, so it watches for whoever waits, rolls back, and runs again.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from django.db import Error, OperationalError, connection, transaction

from core import locks

logger = logging.getLogger(__name__)

T = TypeVar("T")

POLL_SECONDS = 0.2
# Urgent work that ends within this is simply waited for.
BRIEF_SECONDS = 1.0
MAX_TRIES_IN_A_REQUEST = 4
# Held, shared, by all work that can wait. Nothing gives way to it.
PATIENT = "patient work"
IS_IN_THE_WAY = """
WITH locks AS MATERIALIZED (SELECT * FROM pg_locks)
SELECT EXISTS (
  SELECT FROM locks waiter
  WHERE NOT granted AND waitstart < clock_timestamp() - interval '0.25 s'
    AND %(pid)s = ANY(pg_blocking_pids(waiter.pid))
    AND waiter.pid NOT IN (
      SELECT pid FROM locks
      WHERE locktype = 'advisory' AND (classid::int8 << 32 | objid::int8) = %(patient)s))
"""
END_ITS_WAIT = "SELECT pg_cancel_backend(pid) FROM pg_locks WHERE pid = %(pid)s AND NOT granted"

_lookout: ContextVar["_Lookout | None"] = ContextVar("lookout", default=None)


class GaveWay(locks.Busy):
    """The work was stopped, because something more urgent needed what it held."""


def be_patient() -> None:
    """Until this transaction ends, no load stops because this one waits for it."""
    locks.shared_until_commit(PATIENT)


def check() -> None:
    """Raises `GaveWay` if the work has been asked to. Call it where there is no query for long."""
    lookout = _lookout.get()
    if lookout and lookout.is_asked:
        raise GaveWay


@contextmanager
def to_urgent_work(
    *,
    after_seconds: float = POLL_SECONDS,
    frees_locks: bool = True,
    or_when: Callable[[], bool] = lambda: False,
) -> Iterator[None]:
    """Raises `GaveWay` from the block's next query or `check` once it holds up other work.

    Use it inside the atomic block whose rollback frees the locks. `or_when` is asked in a thread.
    """
    pid = connection.connection.info.backend_pid
    lookout = _Lookout(pid, after_seconds, or_when, frees_locks=frees_locks)
    lookout.start()
    token = _lookout.set(lookout)
    try:
        with connection.execute_wrapper(lookout.stop_if_asked):
            yield
    except OperationalError as error:
        if lookout.is_asked and not isinstance(error, GaveWay):
            raise GaveWay from error
        raise
    finally:
        _lookout.reset(token)
        lookout.finished.set()
        lookout.join()


def in_a_request(work: Callable[[], T]) -> T:
    """Do work that may be long, and start it again each time that it has given way."""
    for tries in range(MAX_TRIES_IN_A_REQUEST):
        with suppress(GaveWay), transaction.atomic(), to_urgent_work(after_seconds=BRIEF_SECONDS):
            if tries:
                be_patient()  # Or two long requests would keep stopping each other.
            return work()
    raise GaveWay


class _Lookout(threading.Thread):
    """Watches from a connection of its own, since the work may itself be waiting for a lock."""

    def __init__(
        self, pid: int, after_seconds: float, or_when: Callable[[], bool], *, frees_locks: bool
    ) -> None:
        super().__init__(daemon=True)
        self.values = {"pid": pid, "patient": locks.key_of(PATIENT)}
        self.after_seconds = after_seconds
        self.or_when = or_when
        self.frees_locks = frees_locks
        self.is_asked = False
        self.finished = threading.Event()

    def run(self) -> None:
        self.finished.wait(self.after_seconds)
        try:
            while not self.finished.is_set():
                if self.is_asked or self._is_in_the_way() or self.or_when():
                    self.is_asked = True
                    with connection.cursor() as cursor:
                        cursor.execute(END_ITS_WAIT, self.values)
                self.finished.wait(POLL_SECONDS)
        except Error:
            logger.exception("A load can no longer tell whether it holds up other work.")
        finally:
            connection.close()

    def _is_in_the_way(self) -> bool:
        if not self.frees_locks:
            return False
        with connection.cursor() as cursor:
            cursor.execute(IS_IN_THE_WAY, self.values)
            return bool(cursor.fetchone()[0])

    def stop_if_asked(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if self.is_asked and not sql.startswith(("ROLLBACK", "RELEASE")):
            raise GaveWay
        return execute(sql, *rest)
