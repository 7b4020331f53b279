"""Lets bulk work step aside when anything more urgent waits for one of its locks.

A load is one transaction, so it keeps its locks until it ends. It cannot know beforehand which of
them a COP or an Outage will need, so it watches for whoever waits, rolls back, and runs again.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from django.db import Error, OperationalError, connection, connections

from core import locks

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.2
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


class GaveWay(locks.Busy):
    """The work was stopped, because something more urgent needed what it held."""


def be_patient() -> None:
    """Until this transaction ends, no load stops because this one waits for it."""
    locks.shared_until_commit(PATIENT)


@contextmanager
def to_urgent_work() -> Iterator[None]:
    """Raises `GaveWay` from the block's next query once it holds up other work.

    Use it inside the atomic block whose rollback frees the locks.
    """
    lookout = _Lookout(connection.connection.info.backend_pid)
    lookout.start()
    try:
        with connection.execute_wrapper(lookout.stop_if_asked):
            yield
    except OperationalError as error:
        if lookout.is_asked and not isinstance(error, GaveWay):
            raise GaveWay from error
        raise
    finally:
        lookout.finished.set()
        lookout.join()


class _Lookout(threading.Thread):
    """Watches from a connection of its own, since the work may itself be waiting for a lock."""

    def __init__(self, pid: int) -> None:
        super().__init__(daemon=True)
        self.pid = pid
        self.is_asked = False
        self.finished = threading.Event()

    def run(self) -> None:
        values = {"pid": self.pid, "patient": locks.key_of(PATIENT)}
        try:
            with closing(connections.create_connection("default")) as own:
                while not self.finished.wait(POLL_SECONDS):
                    with own.cursor() as cursor:
                        cursor.execute(IS_IN_THE_WAY, values)
                        (is_in_the_way,) = cursor.fetchone()
                        if is_in_the_way:
                            self.is_asked = True
                            cursor.execute(END_ITS_WAIT, values)
        except Error:
            logger.exception("A load can no longer tell whether it holds up other work.")

    def stop_if_asked(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if self.is_asked and not sql.startswith(("ROLLBACK", "RELEASE")):
            raise GaveWay
        return execute(sql, *rest)
