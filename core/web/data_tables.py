"""Presents a table of figures, with its chart if it has one."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.http import Http404, HttpResponse

from core import text
from core.tables.data import Table
from core.web import charts
from core.web.lists import download

ROWS_SHOWN = 500


def chart_of(table: Table) -> charts.Chart | None:
    if not (table.plot and table.rows):
        return None
    labels = [row[0] for row in table.rows]
    series = {
        name: [row[table.columns.index(name)] for row in table.rows] for name in table.plot.series
    }
    if table.plot.is_lines:
        return charts.lines(table.title, series, labels)
    if isinstance(labels[0], datetime):
        return charts.by_hour(table.title, series, labels, marks=table.plot.marks)
    if isinstance(labels[0], date):
        return charts.by_day(table.title, series, labels, marks=table.plot.marks)
    return charts.by_name(table.title, series, list(map(text.show, labels)), marks=table.plot.marks)


def presented(table: Table) -> dict[str, Any]:
    """For templates/parts/data_table.html."""
    figures = [kind == "number" for kind in table.types]
    shows = [text.money if name.endswith(", $") else text.show for name in table.columns]
    rows = (
        [
            cell if cell is None or isinstance(cell, str) else show(cell)
            for show, cell in zip(shows, row, strict=True)
        ]
        for row in table.rows[:ROWS_SHOWN]
    )
    return {
        "title": table.title,
        "is_folded": bool(table.plot and table.plot.is_lines and table.rows),
        "chart": chart_of(table),
        "columns": list(zip(table.columns, figures, strict=True)),
        "rows": [list(zip(row, figures, strict=True)) for row in rows],
        "hidden": max(0, len(table.rows) - ROWS_SHOWN),
    }


def exported(name: str, tables: Sequence[Table], kind: str, number: str) -> HttpResponse:
    """A CSV holds one table, counted from 1, and a workbook all of them."""
    numbered = {str(n): table for n, table in enumerate(tables, 1)}
    if number not in numbered:
        raise Http404
    sheets = {f"{n} {table.title}": table.with_header() for n, table in numbered.items()}
    return download(
        name, "xlsx" if kind == "xlsx" else "csv", numbered[number].for_machines(), sheets
    )
