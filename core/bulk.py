"""Binary reads and writes, for the few places where the ORM's cost per row would dominate."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from django.db import connection
from psycopg.types.string import BytesBinaryDumper


def binary_rows(sql: str, parameters: Sequence[Any] | dict[str, Any]) -> list[tuple[Any, ...]]:
    # As Django does for its own cursors. A kept connection may have outlived its server.
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as cursor:
        return cursor.execute(sql, parameters, binary=True, prepare=False).fetchall()


def copy_rows(table: str, types: dict[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """`types` names each column and its PostgreSQL type."""
    with copying(table, types) as write:
        for row in rows:
            write(row)


@contextmanager
def copying(table: str, types: dict[str, str]) -> Iterator[Callable[[Sequence[Any]], None]]:
    statement = f"COPY {table} ({', '.join(types)}) FROM STDIN (FORMAT BINARY)"
    with connection.wrap_database_errors, connection.cursor() as cursor:
        cursor.adapters.register_dumper(None, BytesBinaryDumper)  # The default one is in Python.
        with cursor.copy(statement) as copy:
            copy.set_types(list(types.values()))
            yield copy.write_row
