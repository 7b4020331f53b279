"""Binary reads and writes, for the few places where the ORM's cost per row would dominate."""

from collections.abc import Iterable, Sequence
from typing import Any

import psycopg
from django.db import connection


def binary_rows(sql: str, parameters: Sequence[Any] | dict[str, Any]) -> list[tuple[Any, ...]]:
    connection.ensure_connection()
    with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as cursor:
        return cursor.execute(sql, parameters, binary=True, prepare=False).fetchall()


def copy_rows(table: str, types: dict[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """`types` names each column and its PostgreSQL type."""
    statement = f"COPY {table} ({', '.join(types)}) FROM STDIN (FORMAT BINARY)"
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        copy.set_types(list(types.values()))
        for row in rows:
            copy.write_row(row)
