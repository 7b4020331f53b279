"""The embedded PostgreSQL server, shared by every Tieline process of one home.

The first process to need it starts it, and the last one to leave stops it. Each holds a shared
lock meanwhile, which the kernel releases even if the process is killed.
"""

import fcntl
import hashlib
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg

from tieline.embedded.launcher import Launcher
from tieline.home import Home, StartupError

USER = "tieline"
DATABASE = "postgres"
PATIENCE_SECONDS = 120
ORPHAN_SECONDS = 5


class Postgres:
    def __init__(self, home: Home) -> None:
        self.home = home
        self.data = home.path / "postgres"
        self.sockets = home.sockets / "postgres"
        # It is in the title of each of the server's processes.
        self.name = f"tieline-{hashlib.sha256(bytes(self.data.resolve())).hexdigest()[:12]}"
        self.launcher = Launcher(home)
        self._child: subprocess.Popen[bytes] | None = None

    def django_settings(self) -> dict[str, Any]:
        engine = "django.db.backends.postgresql"
        host = str(self.sockets)
        return {"ENGINE": engine, "NAME": DATABASE, "USER": USER, "HOST": host, "PORT": 5432}

    @contextmanager
    def running(self) -> Iterator[None]:
        with self.home.open_private("postgres-users.lock") as users:
            fcntl.flock(users, fcntl.LOCK_SH)
            try:
                self.ensure_started()
                yield
            finally:
                with self.home.locked("postgres.lock"):
                    try:
                        fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    except BlockingIOError:
                        fcntl.flock(users, fcntl.LOCK_UN)
                    else:
                        self._stop()

    def ensure_started(self) -> None:
        with self.home.locked("postgres.lock"):
            self.home.make_sockets()
            if not self.data.exists():
                self._initialise()
            if not self.is_alive():
                self._start()
            self._wait_until_ready()

    def is_alive(self) -> bool:
        return self._server_id() is not None

    def _initialise(self) -> None:
        # Built beside its place and then renamed, so an interrupted start leaves no half cluster.
        draft = self.home.path / "postgres-new"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        arguments: list[str | Path] = ["-D", draft, "-U", USER, "-A", "trust", "-E", "UTF8"]
        arguments += ["--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
        if self.launcher.start("initdb", *arguments).wait():
            raise self._failure("could not be set up")
        draft.rename(self.data)

    def _start(self) -> None:
        self._end_orphans()
        self.sockets.mkdir(mode=0o700, exist_ok=True)
        # A lock left by a crash may name a process id that something else has since taken.
        (self.data / "postmaster.pid").unlink(missing_ok=True)
        (self.sockets / ".s.PGSQL.5432.lock").unlink(missing_ok=True)
        self._child = self.launcher.start(
            "postgres",
            *("-D", self.data, "-k", self.sockets, "-p", "5432", "-h", ""),
            *("-c", "timezone=UTC", "-c", "jit=off", "-c", "random_page_cost=1.1"),
            *("-c", f"cluster_name={self.name}"),
        )

    def _end_orphans(self) -> None:
        """End the queries that outlived a killed server, since no new one can start beside them.

        Without /proc, as on macOS, starting fails until they finish.
        """
        deadline = time.monotonic() + ORPHAN_SECONDS
        while (orphans := self._orphans()) and time.monotonic() < deadline:
            for process_id in orphans:
                with suppress(OSError):
                    # PostgreSQL's own signal for stopping at once after a crash.
                    os.kill(process_id, signal.SIGQUIT)
            time.sleep(0.05)

    def _orphans(self) -> list[int]:
        title = f"postgres: {self.name}: ".encode()
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if (process / "cmdline").read_bytes().startswith(title):
                    found.append(int(process.name))
        return found

    def _wait_until_ready(self) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            try:
                host = str(self.sockets)
                psycopg.connect(
                    host=host, port=5432, user=USER, dbname=DATABASE, connect_timeout=5
                ).close()
                return
            except psycopg.OperationalError:
                if self._child and self._child.poll() is not None:
                    break
                time.sleep(0.03)
        raise self._failure("did not start")

    def _stop(self) -> None:
        if server := self._server_id():
            os.kill(server, signal.SIGINT)
            deadline = time.monotonic() + PATIENCE_SECONDS
            while self.is_alive() and time.monotonic() < deadline:
                time.sleep(0.02)
        if self._child:
            self._child.wait(PATIENCE_SECONDS)
        self.launcher.clean_up()
        if not self.home.sockets.is_relative_to(self.home.path):
            shutil.rmtree(self.home.sockets, ignore_errors=True)

    def _server_id(self) -> int | None:
        try:
            process_id = int((self.data / "postmaster.pid").read_text().split()[0])
            if self._child:
                self._child.poll()  # A dead child answers signals until it is collected.
            os.kill(process_id, 0)
            if Path("/proc/self").exists():
                command = Path(f"/proc/{process_id}/cmdline").read_bytes()
                return process_id if b"postgres" in command else None
        except (OSError, ValueError, IndexError):
            return None
        return process_id

    def _failure(self, what: str) -> StartupError:
        log = self.home.path / "postgres.log"
        last_lines = "\n".join(log.read_text(errors="replace").splitlines()[-5:])
        return StartupError(f"The embedded PostgreSQL {what}. From {log}:\n{last_lines}")
