"""Moves the database's ids ahead after a restore, past those that clients may have seen.

The database that gave out those ids may be gone, so the clock stands in for it.
"""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

from django.db import connection

# An id for each second from here fits the 32 bits of a history table's ids until 2094.
EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
GAP = 100_000
LAST_VALUES = """SELECT format('%I.%I', schemaname, sequencename), coalesce(last_value, 0)
FROM pg_sequences WHERE schemaname = 'public'"""


def last_ids() -> dict[str, int]:
    """The last id that each sequence gave out."""
    with connection.cursor() as cursor:
        cursor.execute(LAST_VALUES)
        return dict(cursor.fetchall())


def safe_id(*, restored: int, replaced: int, age: timedelta, now: datetime) -> int:
    """An id past those given out since a backup of this age, also after an earlier restore."""
    by_clock = int((now - EPOCH).total_seconds())
    by_age = restored + GAP + max(int(age.total_seconds()), 0)
    return max(by_clock, by_age, replaced)


def move_ahead(
    names: set[str], *, replaced: Mapping[str, int], age: timedelta, now: datetime
) -> None:
    """Moves these sequences ahead. `replaced` has the last ids of the discarded database."""
    restored = last_ids()
    with connection.cursor() as cursor:
        for name in sorted(names):
            last = safe_id(
                restored=restored[name], replaced=replaced.get(name, 0), age=age, now=now
            )
            cursor.execute("SELECT setval(%s, %s)", [name, last])
