"""`tieline restore`, which loads a backup."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.db import connection

from accounts.models import Organisation, User
from core.errors import Refusal
from core.files.models import Upload
from tieline import backups, database
from tieline.management import base

OTHERS = """SELECT count(*) FROM pg_stat_activity
WHERE datname = current_database() AND backend_type = 'client backend'
AND pid <> pg_backend_pid()"""


class Command(base.Command):
    help = "Load a backup, and migrate it to this version."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--replace", action="store_true", help="discard the data that is here")

    def open_database(self) -> None:
        """An empty one is not migrated first, since the backup brings its own tables."""
        self.is_empty = not connection.introspection.table_names()
        if not self.is_empty:
            super().open_database()

    def run(self, **options: Any) -> None:
        is_used = not self.is_empty and (
            Upload.objects.exists() or Organisation.objects.count() > 1 or User.objects.count() > 1
        )
        if is_used and not options["replace"]:
            raise Refusal("This database holds data. Give --replace to discard it.")
        with connection.cursor() as cursor:
            cursor.execute(OTHERS)
            if cursor.fetchone()[0]:
                raise Refusal("Something else is using the database. Stop Tieline first.")
        connection.close()
        backups.restore(options["file"])
        database.migrate()
        self.say(f"Restored {options['file']}.")
