"""Which records changed between two moments, by the order of commits and not by the clock.

A trigger on each history table notes the transaction that last wrote each record. A `Moment` is
PostgreSQL's own list of the transactions that had not committed yet. One that commits late is
therefore found by the next reader, and nobody waits for it meanwhile.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.models import Model, Q, QuerySet
from django.db.models.functions import Cast

from core.api.models import LastWrite
from core.history import Tracked

TRIGGER = "note_last_write"
# Transaction numbers mean nothing in another copy of the database. A restore makes the trigger
# anew, a new server has another identifier, and a recovery or failover starts another timeline.
READ_MOMENT = """
SELECT pg_current_snapshot()::text, concat_ws(
    '.', oid, (pg_control_system()).system_identifier, (pg_control_checkpoint()).timeline_id
)
FROM pg_trigger WHERE tgname = %s AND tgrelid = %s::regclass
"""
NOTE_WRITE = """
INSERT INTO core_lastwrite ("table", record, transaction)
VALUES (%s, %s, pg_current_xact_id()::text::bigint)
ON CONFLICT ("table", record) DO UPDATE SET transaction = excluded.transaction
"""


@dataclass(frozen=True)
class Moment:
    """What had been committed at some time, in one copy of the database."""

    database: str
    at: datetime
    next_transaction: int
    open_transactions: list[int]

    def follows(self, earlier: "Moment") -> bool:
        """Whether the database has only gone forward since the earlier moment."""
        is_same_copy = self.database == earlier.database
        return is_same_copy and self.next_transaction >= earlier.next_transaction


@dataclass(frozen=True)
class Period:
    """The time from one poll to the next."""

    start: Moment
    end: Moment

    def written(self, model: type[Model]) -> QuerySet:
        """A subquery of the primary keys of the records that were committed in the period."""
        was_unseen = Q(transaction__gte=self.start.next_transaction)
        was_unseen |= Q(transaction__in=self.start.open_transactions)
        # A restored row may carry a higher number, from the server that it was written on.
        writes = LastWrite.objects.filter(
            was_unseen, table=model._meta.db_table, transaction__lt=self.end.next_transaction
        )
        key: Any = model._meta.pk
        # DISTINCT keeps the planner from casting the keys of other tables.
        return writes.values(key=Cast("record", key)).distinct()


def current_moment(model: type[Model], *, now: datetime) -> Moment:
    with connection.cursor() as cursor:
        cursor.execute(READ_MOMENT, [TRIGGER, _history_table(model)])
        found = cursor.fetchone()
    if found is None:
        raise RuntimeError(f"{_history_table(model)} lacks its trigger. Run `tieline migrate`.")
    snapshot, database = found
    _, next_transaction, listed = snapshot.split(":")
    open_transactions = [int(each) for each in listed.split(",") if each]
    return Moment(database, now, int(next_transaction), open_transactions)


def note_write(record: Model) -> None:
    """Has cursors send a record whose reply has changed with no new version."""
    with connection.cursor() as cursor:
        cursor.execute(NOTE_WRITE, [record._meta.db_table, str(record.pk)])


def install_triggers() -> None:
    """Runs after migrating, so that a new kind of `Tracked` record needs no step of its own."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = %s", [TRIGGER]
        )
        installed = {table for (table,) in cursor.fetchall()}
        for model in apps.get_models():
            if issubclass(model, Tracked) and _history_table(model) not in installed:
                cursor.execute(
                    f'CREATE TRIGGER {TRIGGER} AFTER INSERT ON "{_history_table(model)}" '
                    f"FOR EACH ROW EXECUTE FUNCTION {TRIGGER}('{model._meta.db_table}')"
                )


def _history_table(model: Any) -> str:
    return model._meta.get_field("versions").related_model._meta.db_table
