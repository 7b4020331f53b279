"""PostgreSQL advisory locks by name. The server releases them when their holder dies."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection


def until_commit(name: str) -> None:
    """Wait for the lock, and keep it to the end of the current transaction."""
    _call("pg_advisory_xact_lock", name)


def all_until_commit(names: Iterable[str]) -> None:
    """Several locks, taken in one order by everyone so that nobody deadlocks."""
    with connection.cursor() as cursor:
        keys = sorted(map(_key, names))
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


def _key(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)


def _call(function: str, name: str) -> object:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [_key(name)])
        return cursor.fetchone()[0]
