"""Registers core with Django, and lets any app add its reference data after migrating."""

from collections.abc import Callable
from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class CoreConfig(AppConfig):
    """Sets up each database connection, and the triggers that API cursors need."""

    name = "core"

    def ready(self) -> None:
        from core.api.changes import install_triggers

        connection_created.connect(_define_ignored_triggers)
        seed_after_migrating(self, install_triggers)


def _define_ignored_triggers(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Keeps a transaction that writes much history from taking quadratic time.

    While this setting is undefined, each row's history trigger raises and catches an error, and
    PostgreSQL then walks every check that the transaction has deferred so far.
    """
    connection.connection.execute("SET pgtrigger.ignore = '{}'")


def seed_after_migrating(app: AppConfig, seed: Callable[[], None]) -> None:
    """Add an app's reference data, once the tables match the models. `seed` must be repeatable."""

    def receiver(**kwargs: Any) -> None:
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            seed()

    post_migrate.connect(receiver, sender=app, weak=False)
