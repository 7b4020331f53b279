"""Writes rows as CSV or XLSX. Text stays text, and is never run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import xlsxwriter

from core import market_time
from core.errors import Refusal

MAX_SHEET_ROWS = 2**20
Rows = Iterable[Sequence[Any]]


def csv_lines(rows: Rows) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in rows:
        writer.writerow(map(_csv_cell, row))
        yield buffer.getvalue().removesuffix("\r\n") + "\n"
        buffer.seek(0)
        buffer.truncate()


def _csv_cell(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Y" if value else "N"
        case datetime():
            return market_time.iso(value)
        case Decimal():
            return f"{value:f}"
        case int() | date():
            return str(value)
    return "'" + str(value) if re.match(r"[=+\-@'\t\r]", str(value)) else str(value)


def workbook(sheets: Mapping[str, Rows]) -> bytes:
    """Each sheet's first row is its header."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        for title, rows in sheets.items():
            _write_sheet(book, re.sub(r"[^\w ,.-]", " ", title)[:31].strip(), rows)
    return output.getvalue()


def _write_sheet(book: Any, title: str, rows: Rows) -> None:
    sheet = book.add_worksheet(title)
    bold = book.add_format({"bold": True})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    sheet.freeze_panes(1, 0)
    for y, row in enumerate(rows):
        if y == 0:
            sheet.set_column(0, len(row) - 1, 22)
        elif y == MAX_SHEET_ROWS:
            raise Refusal("A worksheet cannot hold this many rows. Download the CSV instead.")
        for x, value in enumerate(row):
            if isinstance(value, bool | datetime):
                sheet.write_string(y, x, _csv_cell(value))  # A cell cannot hold an offset.
            elif isinstance(value, date):
                sheet.write_datetime(y, x, value, day)
            elif isinstance(value, int | Decimal):
                sheet.write_number(y, x, value)
            elif value is not None:
                sheet.write_string(y, x, str(value), None if y else bold)
