from collections.abc import Callable
from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class CoreConfig(AppConfig):
    name = "core"


def seed_after_migrating(app: AppConfig, seed: Callable[[], None]) -> None:
    """Add an app's reference data, once the tables match the models. `seed` must be repeatable."""

    def receiver(**kwargs: Any) -> None:
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            seed()

    post_migrate.connect(receiver, sender=app, weak=False)
