"""Backups, made with Tieline's own PostgreSQL programs, or over TLS with those on PATH.

Uploaded files are in them too.
"""

import importlib.util
import json
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import connection
from django.utils.crypto import salted_hmac
from psycopg.conninfo import make_conninfo

from core import market_time
from core.errors import Refusal
from exchange.ews import keys
from tieline.embedded.launcher import INSTALLATION

# The label follows the archive, where pg_restore does not look.
LABEL_MARK = b"\nTieline backup label: "
MAX_LABEL_BYTES = 1000


@dataclass(frozen=True)
class Label:
    """When a backup was made, and a digest by which to recognize its secret key."""

    made_at: datetime
    key_digest: str

    @property
    def has_our_key(self) -> bool:
        return self.key_digest == _key_digest()


def _key_digest() -> str:
    return salted_hmac("backup label", "", algorithm="sha256").hexdigest()


def label_of(path: Path) -> Label | None:
    """The label at the end of a backup. Those of 0.1.0 have none."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - MAX_LABEL_BYTES, 0))
        _, _, written = file.read().rpartition(LABEL_MARK)
    try:
        fields = json.loads(written)
        return Label(datetime.fromisoformat(fields["made_at"]), fields["key_digest"])
    except (ValueError, KeyError, TypeError):
        return None


def _bundled(program: str) -> Path:
    package = importlib.util.find_spec(INSTALLATION.partition("/")[0])
    assert package and package.origin
    return Path(package.origin).parents[1] / INSTALLATION / "bin" / program


def _client(program: str) -> tuple[Path, str]:
    """The program with which to reach the database, and a hint to give if it fails."""
    connection.ensure_connection()
    server = connection.connection.info.server_version // 10_000
    uses_tls = connection.connection.pgconn.ssl_in_use
    if not uses_tls:
        return _bundled(program), ""
    if found := shutil.which(program):
        said = subprocess.run([found, "--version"], capture_output=True, text=True).stdout
        version = re.search(r"\d+", said)
        if version and int(version[0]) >= server:
            return Path(found), ""
    # The server may allow a plain connection too, so the bundled one is still worth a try.
    return _bundled(program), (
        f"\nThe database uses TLS, which Tieline's own {program} lacks. "
        f"Put {program} of PostgreSQL {server} or later on PATH."
    )


def _run(
    path: Path,
    *arguments: str | Path,
    stdin: IO[bytes] | None = None,
    stdout: IO[bytes] | int = subprocess.DEVNULL,
    hint: str = "",
) -> None:
    # The password goes in the environment, where other users cannot read it.
    environment = os.environ | {"PGPASSWORD": connection.settings_dict["PASSWORD"] or ""}
    result = subprocess.run(
        [path, *arguments],
        stdin=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=environment,
        text=True,
    )
    if result.returncode:
        raise Refusal(f"Nothing was changed. {result.stderr.strip()}{hint}")


def _database() -> str:
    given = connection.settings_dict
    names = {
        "dbname": given["NAME"],
        "user": given["USER"],
        "host": given["HOST"],
        "port": given["PORT"],
        **given["OPTIONS"],
    }
    return f"--dbname={make_conninfo(**{name: value for name, value in names.items() if value})}"


def back_up(path: Path) -> None:
    """One consistent moment, while Tieline keeps running.

    The file appears only when it is whole.
    """
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / "backup"
        draft.touch(0o600)
        left_out = [
            f"--exclude-table-data={table}"
            for table in ("django_session", "cache", "core_allowance")
        ]
        label = {"made_at": market_time.now().isoformat(), "key_digest": _key_digest()}
        pg_dump, hint = _client("pg_dump")
        _run(
            pg_dump,
            _database(),
            "--format=custom",
            "--no-owner",
            "--no-privileges",
            *left_out,
            f"--file={draft}",
            hint=hint,
        )
        with draft.open("ab") as file:
            file.write(LABEL_MARK + json.dumps(label).encode())
            file.flush()
            os.fsync(file.fileno())
        draft.rename(path)


def restore(path: Path) -> None:
    """Load a backup in one transaction, once the whole file has been read without fault."""
    with tempfile.TemporaryFile() as read, tempfile.TemporaryFile() as script:
        _run(
            _bundled("pg_restore"),
            "--no-owner",
            "--no-privileges",
            "--file=-",
            "--",
            path,
            stdout=read,
        )
        read.seek(0)
        head = read.read(2**20)
        if b"CREATE TABLE public.accounts_user" not in head:
            raise Refusal(f"{path} is not a backup of Tieline.")
        # PostgreSQL 15 and 16 do not know this setting.
        script.write(
            b"DROP SCHEMA public CASCADE; CREATE SCHEMA public;\n"
            + head.replace(b"SET transaction_timeout = 0;", b"", 1)
        )
        shutil.copyfileobj(read, script)
        script.write(b"\nANALYZE;\n")
        script.seek(0)
        psql, hint = _client("psql")
        connection.close()
        _run(
            psql,
            _database(),
            "--no-psqlrc",
            "--single-transaction",
            "--set=ON_ERROR_STOP=1",
            "--file=-",
            stdin=script,
            hint=hint,
        )


def where_the_secret_key_is() -> str:
    if os.environ.get("TIELINE_SECRET_KEY"):
        return "TIELINE_SECRET_KEY"
    return str(settings.HOME.path / "secret-key")


def where_the_signing_key_is() -> str:
    if settings.SIGNING_KEY:
        return "TIELINE_SIGNING_KEY"
    return str(settings.HOME.path / keys.FILE_NAME)
