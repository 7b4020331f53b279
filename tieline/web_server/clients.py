"""Deadlines for clients: to send their headers, and to send or take each piece of a body."""

import socket
import time
from contextlib import suppress
from dataclasses import dataclass

PIECE_BYTES = 64 * 1024
PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class _Wait:
    until: float
    shutdown: int


_waits: dict[socket.socket, _Wait] = {}


def expect_data(client: socket.socket) -> None:
    """Set a deadline for the client's next data.

    If it is late, reading ends as though it had hung up, and it can still be told why.
    """
    _waits[client] = _Wait(time.monotonic() + PATIENCE_SECONDS, socket.SHUT_RD)


def expect_to_read(client: socket.socket) -> None:
    _waits[client] = _Wait(time.monotonic() + PATIENCE_SECONDS, socket.SHUT_RDWR)


def stop_waiting(client: socket.socket) -> None:
    _waits.pop(client, None)


def cut_off_late_ones() -> None:
    now = time.monotonic()
    for client, wait in _waits.copy().items():
        if wait.until < now:
            with suppress(OSError):
                client.shutdown(wait.shutdown)
