"""Reads a workbook's cells as text."""

import re
import zipfile
from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from itertools import product
from typing import Any

from defusedxml.ElementTree import iterparse

from core.tables.cells import EXCEL_ERROR
from core.tables.problems import refuse
from core.tables.text_files import BLOCK, NumberedRows

MAX_CELLS = 30_000_000
CELL = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,10})["'][^>/]*>""")
IS_ERROR = re.compile(rb""" t=["']e["']""")
ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
ODS_CELLS = (f"{ODS_TABLE}table-cell", f"{ODS_TABLE}covered-table-cell")
MAX_ERROR_CELLS = 2_000_000
# Each error, such as #N/A, by its row and column from 0.
Errors = dict[tuple[int, int], str]


def survey(archive: zipfile.ZipFile, name: str) -> dict[str, Errors]:
    """Each sheet's error cells, which Calamine would give as blanks.

    A sheet is read as a rectangle, so one with a cell in its far corner is refused: it would fill
    the memory.
    """
    if "content.xml" in archive.namelist():
        return _ods_errors(archive, name)
    errors = {}
    for member in archive.namelist():
        if not (member.startswith("xl/") and "sheet" in member):
            continue
        width = 0
        height = 0
        has_errors = False
        with archive.open(member) as packed:
            while block := packed.read(BLOCK) + packed.readline(BLOCK):
                cells = CELL.findall(block)
                columns = {letters for letters, _ in cells}
                width = max([width, *(_column_number(each.decode()) for each in columns)])
                height = max([height, *map(int, {digits for _, digits in cells})])
                has_errors = has_errors or bool(IS_ERROR.search(block))
        if width * height > MAX_CELLS:
            refuse(
                name,
                "A sheet spans over 30 million cells. Remove its stray cells, or save it as CSV.",
            )
        if has_errors:
            errors[member.rpartition("/")[2]] = _error_cells(archive, member)
    if not errors:
        return {}
    return {sheet: errors.get(member, {}) for sheet, member in _members(archive).items()}


def _column_number(letters: str) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _elements(archive: zipfile.ZipFile, member: str, tag: str) -> Iterator[Any]:
    with archive.open(member) as packed:
        for _, element in iterparse(packed):
            if element.tag.rpartition("}")[2] == tag:
                yield element
                element.clear()


def _error_cells(archive: zipfile.ZipFile, member: str) -> Errors:
    errors = {}
    row_number = 0
    for row in _elements(archive, member, "row"):
        # A row or cell that does not give its place follows the one before.
        row_number = int(row.get("r") or row_number + 1)
        column_number = 0
        for cell in row.iterfind("{*}c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column_number = _column_number(letters) or column_number + 1
            if cell.get("t") == "e":
                errors[row_number - 1, column_number - 1] = cell.findtext("{*}v") or "#N/A"
    return errors


def _ods_errors(archive: zipfile.ZipFile, name: str) -> dict[str, Errors]:
    """An OpenDocument sheet gives no places. It writes like rows or cells once, with a count."""
    sheets = {}
    errors: Errors = {}
    count = 0
    top = 0
    with archive.open("content.xml") as packed:
        for _, element in iterparse(packed):
            if element.tag == f"{ODS_TABLE}table":
                sheets[element.get(f"{ODS_TABLE}name")] = errors
                errors = {}
                top = 0
            elif element.tag == f"{ODS_TABLE}table-row":
                height = _repeats(element, "rows")
                left = 0
                for cell in (each for each in element if each.tag in ODS_CELLS):
                    width = _repeats(cell, "columns")
                    if error := _ods_error(cell):
                        count += height * width
                        if count > MAX_ERROR_CELLS:
                            refuse(name, f"Over {MAX_ERROR_CELLS:,} cells hold errors. Clear them.")
                        places = product(range(top, top + height), range(left, left + width))
                        errors.update(dict.fromkeys(places, error))
                    left += width
                top += height
                element.clear()
    return sheets


def _repeats(element: Any, what: str) -> int:
    written = element.get(f"{ODS_TABLE}number-{what}-repeated", "")
    return int(written) if re.fullmatch(r"[1-9][0-9]{0,9}", written) else 1


def _ods_error(cell: Any) -> str:
    """LibreOffice marks the cell's type. Other writers leave only a formula and what it shows."""
    is_marked = any(key.endswith("value-type") and kind == "error" for key, kind in cell.items())
    if not is_marked and not cell.get(f"{ODS_TABLE}formula"):
        return ""
    shown = cell.findtext("{*}p", "")
    if EXCEL_ERROR.fullmatch(shown):
        return shown
    return "#VALUE!" if is_marked else ""


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The file in which each sheet is kept, by the sheet's name."""
    targets = {
        link.get("Id"): link.get("Target", "").rpartition("/")[2]
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    members = {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        for attribute, link in sheet.items():
            if attribute.endswith("}id"):
                members[sheet.get("name")] = targets.get(link, "")
    return members


def put_errors(cells: list[list[Any]], errors: Errors) -> None:
    for (row, column), error in errors.items():
        if row < len(cells) and column < len(cells[row]):
            cells[row][column] = error


def text_rows(cells: list[list[Any]], delimiter: str) -> NumberedRows:
    return ((number, [_cell_text(cell) for cell in row]) for number, row in enumerate(cells, 1))


def _cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        if abs(cell) >= 1e15:  # Left in a form that shows it has lost digits, as an ESI ID would.
            return f"{cell:.14e}"
        # Excel shows 15 digits. The rest is noise from its binary fractions.
        shown = f"{cell:.15g}"
        return f"{Decimal(shown):f}" if "e" in shown else shown
    if isinstance(cell, date | time):
        return cell.isoformat()
    return str(cell)
