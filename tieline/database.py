"""Gives a command a running, fully migrated database."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.conf import settings
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from core import locks
from tieline import database_watch
from tieline.home import StartupError


@contextmanager
def running() -> Iterator[None]:
    database_watch.install()
    embedded = settings.EMBEDDED_POSTGRES
    with embedded.running() if embedded else nullcontext():
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise StartupError(f"Cannot reach the database: {error}") from error
        try:
            yield
        finally:
            connection.close()


def migrate() -> None:
    with locks.held("migrations"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            print("Preparing the database...", file=sys.stderr)
            call_command("createcachetable", verbosity=0)
            call_command("migrate", verbosity=0, skip_checks=True)
