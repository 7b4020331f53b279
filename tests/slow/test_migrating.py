"""Tieline's faster `migrate` builds what Django's own does."""

import subprocess

from tests.installation import installed
from tieline.backups import _bundled

DJANGOS_OWN = (
    "from django.core.management import call_command;"
    "from django.core.management.commands.migrate import Command;"
    "call_command('createcachetable'); call_command(Command(), verbosity=0)"
)


def schema(tieline):
    backup = tieline.home.parent / "backup"
    tieline.run("backup", backup)
    command = [_bundled("pg_restore"), "--schema-only", "--file=-", backup]
    lines = subprocess.check_output(command, text=True).splitlines()
    # Those that start with a backslash hold a random key.
    return [line for line in lines if not line.startswith("\\")]


def test_both_build_the_same_schema():
    with installed() as ours, installed() as djangos:
        djangos.run("shell", "--command", DJANGOS_OWN)
        expected = schema(djangos)
        assert sum(line.startswith("CREATE TRIGGER") for line in expected) > 50
        assert schema(ours) == expected
