"""Stores many new records that keep a history."""

from collections.abc import Sequence

from django.db import connection

from core.history import Tracked


def create_all(records: Sequence[Tracked]) -> None:
    """They are of one model, and already stamped."""
    if not records:
        return
    # While this setting is undefined, each row's history trigger raises and catches an error, and
    # PostgreSQL then walks every deferred check of the transaction. That takes quadratic time.
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL pgtrigger.ignore = '{}'")
    type(records[0])._base_manager.bulk_create(records, batch_size=1000)
