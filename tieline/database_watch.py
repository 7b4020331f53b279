"""Ends this process's waits on a PostgreSQL that has stopped answering.

A query may rightly take an hour, and a frozen server enforces no timeout of its own. So while
any query is waiting, a thread checks that the server still answers a new connection.
"""

import os
import socket
import threading
import time
from contextlib import suppress
from typing import Any
from weakref import WeakSet

import psycopg
from django.db.backends.signals import connection_created
from psycopg.pq import TransactionStatus

from core import deadlines

LOOK_EVERY_SECONDS = 2
PROBE_SECONDS = 5


class _Watch(threading.Thread):
    def __init__(self, parameters: dict[str, Any]) -> None:
        super().__init__(name="database watch", daemon=True)
        self.parameters: dict[str, Any] = parameters | {"connect_timeout": PROBE_SECONDS}
        self.connections: WeakSet[psycopg.Connection[Any]] = WeakSet()
        self.lock = threading.Lock()

    def add(self, connection: psycopg.Connection[Any]) -> None:
        with self.lock:
            self.connections.add(connection)

    def run(self) -> None:
        while True:
            earlier = self._waiting()
            time.sleep(LOOK_EVERY_SECONDS)
            # Asked twice, because one pause of this process's own would look like silence.
            if earlier & self._waiting() and self._is_silent() and self._is_silent():
                for connection in self._waiting():
                    _hang_up(connection)

    def _waiting(self) -> set[psycopg.Connection[Any]]:
        with self.lock:
            return {
                each
                for each in self.connections
                if each.pgconn.transaction_status == TransactionStatus.ACTIVE
            }

    def _is_silent(self) -> bool:
        try:
            psycopg.connect(**self.parameters).close()
        except psycopg.Error as error:
            # A refusal, as when it has too many clients, is an answer.
            return isinstance(error, psycopg.errors.ConnectionTimeout)
        return False


# By process id, since a thread does not survive a fork.
_watches: dict[int, _Watch] = {}


def install() -> None:
    connection_created.connect(_watch)


def _watch(connection: Any, **kwargs: object) -> None:
    new = _Watch(connection.get_connection_params())
    watch = _watches.setdefault(os.getpid(), new)
    watch.add(connection.connection)
    if watch is new:
        watch.start()


def _hang_up(connection: psycopg.Connection[Any]) -> None:
    with (
        suppress(psycopg.Error, OSError),
        socket.socket(fileno=os.dup(connection.fileno())) as duplicate,
    ):
        deadlines.hang_up(duplicate)
