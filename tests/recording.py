"""Records what a function writes to the database, so that each test can start from a copy."""

import pickle
from functools import cache

import time_machine
from django.db import connection, transaction
from django.db.models.signals import post_migrate
from django.dispatch import receiver

from core import market_time
from tests.world import NOW

COLUMNS = """
SELECT attrelid::regclass::text, string_agg(quote_ident(attname), ', ')
FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace
    AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
GROUP BY attrelid"""


class Recording:
    """The rows that `build` leaves and the object that it returns. Its own writes are undone.

    Sequences do not roll back, so no later row can take one of the recorded ids.
    """

    def __init__(self, build):
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(COLUMNS)
            columns = dict(cursor.fetchall())
            before = _rows(cursor, columns)
            self.result = pickle.dumps(build())
            connection.check_constraints()
            after = _rows(cursor, columns)
            transaction.set_rollback(True)
        # Triggers stay off, because the rows that they wrote were recorded with the others.
        statements = ["SET LOCAL session_replication_role = replica"]
        for table, names in columns.items():
            if removed := before[table] - after[table]:
                delete = f"DELETE FROM {table} AS old WHERE old::text = ANY(%s)"
                statements.append(connection.ops.compose_sql(delete, [list(removed)]))
            if added := [row for row in after[table] if row not in before[table]]:
                insert = f"INSERT INTO {table} ({names}) SELECT {names} FROM unnest(%s::{table}[])"
                statements.append(connection.ops.compose_sql(insert, [added]))
        statements.append("SET LOCAL session_replication_role = DEFAULT")
        self.script = ";\n".join(statements)

    def replay(self):
        """Writes the rows again, and returns a new copy of the object."""
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(self.script)
        return pickle.loads(self.result)


def replayed(build):
    """Has the effect of `build()`, which runs only once. Call it on an untouched database."""
    recording = record(build)
    return recording.replay() if recording and market_time.now() == NOW else build()


@cache
def record(build):
    with time_machine.travel(NOW, tick=False):
        return Recording(build) if _can_replay() else None


@receiver(post_migrate)
def _forget_recordings(**kwargs):
    """A test that commits ends with a flush, which gives the seeded rows new ids."""
    record.cache_clear()


def _can_replay():
    """An outside server may not let its user turn triggers off."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT has_parameter_privilege('session_replication_role', 'SET')")
        return cursor.fetchone()[0]


def _rows(cursor, tables):
    """Each table's rows as text, in an ordered set."""
    found = {table: {} for table in tables}
    selects = [f"SELECT '{table}', whole::text FROM {table} AS whole" for table in tables]
    cursor.execute(" UNION ALL ".join(selects))
    for table, row in cursor.fetchall():
        found[table][row] = None
    return {table: rows.keys() for table, rows in found.items()}
