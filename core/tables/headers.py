"""Finds a sheet's header among its first rows, and tells the layout from it."""

from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice, pairwise, product

from core.tables.cells import squash
from core.tables.layout import Layout
from core.tables.problems import FileProblem, FileRefused
from core.tables.sheets import Sheet

ROWS_SEARCHED = 30


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    delimiter: str
    row: int
    cells: list[str]
    layout: Layout
    matched: int
    missing: list[str]
    titles: list[str]

    def problem(self) -> FileProblem:
        message = (
            f"This looks like a file of {self.layout.title}, "
            f"but these columns are missing: {', '.join(self.missing)}."
        )
        return FileProblem(self.sheet.file, message, self.sheet.name, self.row)


def find_header(sheet: Sheet, layouts: Sequence[Layout]) -> Header | None:
    """The row that fits a layout, or failing that one that has at least half its columns."""
    near = []
    for delimiter in sheet.delimiters:
        # A wrong delimiter can make valid quoting look broken.
        with suppress(FileRefused), closing(sheet.rows(delimiter)) as rows:  # type: ignore[type-var]
            above: list[str] = []
            for number, cells in islice(rows, ROWS_SEARCHED):
                for layout in layouts:
                    if layout.has_no_other_columns and sum(map(bool, cells)) > len(layout.columns):
                        continue
                    missing = [column.header for column in layout.missing(cells)]
                    matched = sum(not c.optional for c in layout.columns) - len(missing)
                    if not missing:
                        squashed = list(map(squash, cells))
                        matched = sum(bool(c.positions(squashed)) for c in layout.columns)
                    if matched >= len(missing):
                        near.append(
                            Header(
                                sheet, delimiter, number, cells, layout, matched, missing, above[:]
                            )
                        )
                above.append(" ".join(cells))
                if any(not header.missing for header in near):
                    # A richer layout that lacks a column must not pass for a poorer one.
                    here = (
                        each for each in near if (each.row, each.delimiter) == (number, delimiter)
                    )
                    return max(here, key=lambda header: (header.matched, not header.missing))
    nearest = max(near, key=lambda header: header.matched - len(header.missing), default=None)
    return nearest or _by_first_row(sheet, [each for each in layouts if each.has_no_other_columns])


def _by_first_row(sheet: Sheet, layouts: Sequence[Layout]) -> Header | None:
    for delimiter, layout in product(sheet.delimiters, layouts):
        with suppress(FileRefused), closing(sheet.rows(delimiter)) as rows:  # type: ignore[type-var]
            for (number, cells), (_, below) in pairwise(islice(rows, ROWS_SEARCHED)):
                if not layout.missing(cells) and _fits(layout, cells, below):
                    count = len(layout.columns)
                    return Header(sheet, delimiter, number, cells, layout, count, [], [])
    return None


def _fits(layout: Layout, header: list[str], row: list[str]) -> bool:
    squashed = list(map(squash, header))
    try:
        for column in layout.columns:
            if callable(column.parse):
                column.parse(row[column.positions(squashed)[0]].strip())
    except (ValueError, IndexError):
        return False
    return True
