"""Runs Django on a fixed number of threads, which never wait for a client to read a reply."""

import socket
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any

from django.db import connections

from core.arrivals import Application
from tieline.web_server import clients
from tieline.web_server.bodies import IN_MEMORY_BYTES, refuse
from tieline.web_server.shares import Shares

LONGEST_WAIT_SECONDS = 60
TOO_BUSY = "Tieline is too busy, and did not begin this request. Try again."


def on_own_threads(application: Application, count: int) -> Application:
    pool = ThreadPoolExecutor(count, thread_name_prefix="django")
    shares = Shares(count)

    def hand_over(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        if environ["PATH_INFO"] == "/healthz":
            # It must answer while every thread is busy.
            try:
                return application(environ, start_response)
            finally:
                connections.close_all()
        # Given gunicorn's file wrapper, Django would leave a file for gunicorn to read.
        environ = environ | {"wsgi.file_wrapper": None}
        deadline = time.monotonic() + LONGEST_WAIT_SECONDS
        limits = shares.limits_of(environ)
        if not shares.take(limits, seconds=LONGEST_WAIT_SECONDS):
            return refuse(start_response, 503, "busy", TOO_BUSY)
        reply = _Reply(environ["gunicorn.socket"])
        turn = pool.submit(reply.fill, application, environ, start_response)
        turn.add_done_callback(lambda _: shares.give_back(limits))
        if not reply.has_begun.wait(deadline - time.monotonic()) and turn.cancel():
            reply.close()
            return refuse(start_response, 503, "busy", TOO_BUSY)
        # The request's body is discarded once this returns.
        reply.has_begun.wait()
        return reply

    return hand_over


class _Reply:
    """A reply's body, which one thread writes at full speed and another sends as it can."""

    def __init__(self, client: socket.socket) -> None:
        self.client = client
        self.file = tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
        self.has_begun = threading.Event()
        self.changed = threading.Condition()
        self.written = 0
        self.sent = 0
        self.is_complete = False
        self.error: Exception | None = None

    def fill(self, application: Application, environ: dict[str, Any], start_response: Any) -> None:
        try:
            response: Any = application(environ, start_response)
            self.has_begun.set()
            with closing(response):
                for piece in response:
                    with self.changed:
                        if self.file.closed:
                            return
                        self.file.seek(self.written)
                        self.written += self.file.write(piece)
                        if self._has_whole_piece():
                            self.changed.notify()
        except Exception as error:
            self.error = error
        finally:
            self.has_begun.set()
            with self.changed:
                self.is_complete = True
                self.changed.notify()

    def __iter__(self) -> Iterator[bytes]:
        while piece := self._next_piece():
            clients.expect_to_read(self.client)
            yield piece
            clients.stop_waiting(self.client)
        if self.error:
            raise self.error
        clients.expect_to_read(self.client)

    def close(self) -> None:
        with self.changed:
            self.file.close()

    def _has_whole_piece(self) -> bool:
        return self.written - self.sent >= clients.PIECE_BYTES

    def _next_piece(self) -> bytes:
        with self.changed:
            self.changed.wait_for(lambda: self.is_complete or self._has_whole_piece())
            self.file.seek(self.sent)
            piece = self.file.read(clients.PIECE_BYTES)
            self.sent += len(piece)
            return piece
