"""TIELINE_HOME: the folder that holds the embedded database, its sockets and generated secrets."""

import fcntl
import hashlib
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

# A socket's path holds about 100 bytes, and PostgreSQL adds a name of its own.
LONGEST_SOCKET_FOLDER = 80


class StartupError(Exception):
    """Tieline cannot start here, and the message says what to change."""


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def from_environment(cls) -> "Home":
        default = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "tieline"
        path = Path(os.environ.get("TIELINE_HOME") or default).expanduser().resolve()
        try:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise StartupError(f"Cannot use {path} as TIELINE_HOME: {error.strerror}.") from error
        if not os.access(path, os.W_OK):
            raise StartupError(f"Cannot use {path} as TIELINE_HOME: it is not writable.")
        return cls(path)

    @property
    def sockets(self) -> Path:
        folder = self.path / "run"
        if len(bytes(folder / "postgres")) <= LONGEST_SOCKET_FOLDER and _is_plain(folder):
            return folder
        digest = hashlib.sha256(bytes(self.path)).hexdigest()[:16]
        return Path(f"/tmp/tieline-{os.geteuid()}-{digest}")

    def make_sockets(self) -> Path:
        """The socket folder, which no other user can enter."""
        self.sockets.mkdir(mode=0o700, exist_ok=True)
        found = self.sockets.lstat()
        if found.st_uid != os.geteuid() or found.st_mode & 0o077:
            raise StartupError(f"{self.sockets} must be a folder that only you can open.")
        return self.sockets

    def secret(self, name: str, *, size: int = 48) -> str:
        """A random value that is made once and then kept."""
        with self.locked(name) as file:
            file.seek(0)
            value = file.read().strip()
            if not value:
                value = secrets.token_urlsafe(size)
                file.write(value)
            return value

    def open_private(self, name: str) -> IO[str]:
        return open(self.path / name, "a+", opener=lambda path, flags: os.open(path, flags, 0o600))

    @contextmanager
    def locked(self, name: str) -> Iterator[IO[str]]:
        with self.open_private(name) as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield file


def _is_plain(folder: Path) -> bool:
    """Whether the path survives in a broker URL and in PostgreSQL's lists of folders."""
    return all(c.isascii() and (c.isalnum() or c in "/._-") for c in str(folder))
