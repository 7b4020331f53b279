"""PostgreSQL advisory locks by name. The server releases them when their holder dies."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.db import Error, OperationalError, connection
from psycopg.errors import DeadlockDetected, LockNotAvailable

from core.bulk import binary_rows

REQUEST_WAIT = timedelta(seconds=5)
JOB_WAIT = timedelta(seconds=60)
RETRY_AFTER_SECONDS = 5
BUSY = "Other work is changing the same records, so nothing was stored. Try again in a few seconds."


class Busy(OperationalError):
    """Other work holds what this needs. Nothing is wrong with it, and it can be tried again."""


def is_busy(error: BaseException) -> bool:
    """Whether the error says only that a lock could not be had in time."""
    has_timed_out = isinstance(error.__cause__, LockNotAvailable | DeadlockDetected)
    return has_timed_out or isinstance(error, Busy)


def limit_waits(longest: timedelta) -> None:
    """Limit each wait for any lock until the transaction ends. A limit already set stays."""
    binary_rows(
        "SELECT set_config('lock_timeout', %s, true) WHERE current_setting('lock_timeout') = '0'",
        [_milliseconds(longest)],
    )


def limit_waits_of_session(longest: timedelta) -> None:
    binary_rows("SELECT set_config('lock_timeout', %s, false)", [_milliseconds(longest)])


def _milliseconds(duration: timedelta) -> str:
    return str(duration // timedelta(milliseconds=1))


def until_commit(name: str) -> None:
    """Wait for the lock, and keep it to the end of the current transaction."""
    _call("pg_advisory_xact_lock", name)


def shared_until_commit(name: str) -> None:
    """Many may hold it so at once. They wait only for `until_commit`, and it for them."""
    _call("pg_advisory_xact_lock_shared", name)


def all_until_commit(names: Iterable[str]) -> None:
    """Several locks, taken in one order by everyone so that nobody deadlocks."""
    with connection.cursor() as cursor:
        keys = sorted(map(key_of, names))
        cursor.execute("SELECT pg_advisory_xact_lock(key) FROM unnest(%s::int8[]) key", [keys])


@contextmanager
def held(name: str, *, wait: bool = True) -> Iterator[bool]:
    """Hold the lock across transactions. Without `wait`, yields whether it was free."""
    acquired = _call("pg_advisory_lock" if wait else "pg_try_advisory_lock", name) is not False
    try:
        yield acquired
    finally:
        if acquired:
            with suppress(Error):  # A lost connection has already released it.
                _call("pg_advisory_unlock", name)


def key_of(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)


def _call(function: str, name: str) -> object:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [key_of(name)])
        return cursor.fetchone()[0]
