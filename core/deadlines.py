"""A deadline for a whole exchange with another server.

A socket's own timeout is for each read, so a server that answers a byte at a time never trips it.
Nor does it cover looking up the server's name.
"""

import socket
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")


def within(seconds: float, work: Callable[[], T]) -> T:
    """The result of `work`, or TimeoutError.

    It runs in another thread, outside the caller's transaction. To end work that is late,
    `hang_up` its socket.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(seconds)
    if not outcome.done():
        raise TimeoutError(f"no answer within {seconds:g} seconds")
    return outcome.result()


def hang_up(connection: socket.socket | None) -> None:
    """End whatever another thread is waiting for on the socket."""
    if connection is not None:
        with suppress(OSError):
            connection.shutdown(socket.SHUT_RDWR)
