"""Stores many records that keep a history."""

from collections.abc import Sequence

from django.db import connection

from core.history import Tracked


def expect_many_writes() -> None:
    """Keeps the rest of the transaction from taking quadratic time.

    While this setting is undefined, each row's history trigger raises and catches an error, and
    PostgreSQL then walks every check that the transaction has deferred so far.
    """
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL pgtrigger.ignore = '{}'")


def create_all(records: Sequence[Tracked]) -> None:
    """They are new, of one model, and already stamped."""
    if records:
        expect_many_writes()
        type(records[0])._base_manager.bulk_create(records, batch_size=1000)
