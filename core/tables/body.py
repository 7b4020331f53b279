"""Splits the rows under a header into frames of text, with each row's number."""

from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice

import numpy as np
import polars as pl

from core.tables.headers import Header
from core.tables.text_files import NumberedRows, split_block

BATCH_ROWS, MOST_FOOTER_CELLS = 50_000, 3
TOTALS = ["total", "totals", "total:", "grand total"]


class Body:
    """Leaves out blank rows, repeated headers, and the notes or totals that close a sheet.

    Polars reads a block in which every line is plainly a row. Any other block is read line by line.
    """

    def __init__(
        self, header: Header, positions: dict[str, int], report: Callable[[int, str], None]
    ) -> None:
        self.header, self.positions, self.report = header, positions, report
        self.width = len(header.cells)
        self.notes: list[tuple[int, list[str]]] = []

    def frames(self) -> Iterator[pl.DataFrame]:
        sheet, delimiter = self.header.sheet, self.header.delimiter
        if sheet.blocks is None or self.header.layout.has_footer:
            yield from self._by_line(sheet.rows(delimiter))
            return
        for line, block in sheet.blocks():
            if (
                line > self.header.row
                and not self.notes
                and (frame := self._at_once(line, block)) is not None
            ):
                yield frame
            else:
                yield from self._by_line(split_block(sheet.file, line, block, delimiter))

    def _at_once(self, line: int, block: bytes) -> pl.DataFrame | None:
        delimiter = self.header.delimiter
        raw = np.frombuffer(block, np.uint8)
        ends = np.flatnonzero(raw == ord("\n"))
        if not block.endswith(b"\n"):
            return None
        is_delimiter = (raw == ord(delimiter)).view(np.uint8)
        per_line = np.add.reduceat(is_delimiter, np.append(0, ends[:-1]), dtype=np.uint16)
        if (per_line != self.width - 1).any():
            return None
        wanted = sorted({0, *self.positions.values()})
        try:
            frame = pl.read_csv(
                block, has_header=False, separator=delimiter, columns=wanted, infer_schema=False
            )
        except pl.exceptions.PolarsError:
            return None
        first = frame.to_series(0)
        openings = first.unique().fill_null("").str.strip_chars().str.to_lowercase()
        may_be_no_row = openings.is_in(["", *TOTALS, self.header.cells[0].strip().lower()]).any()
        may_be_a_note = frame.select(
            pl.all_horizontal(pl.nth(range(1, frame.width)).is_null()).any()
        ).item()
        # Polars takes a quotation mark after a space for text.
        is_padded = frame.select(pl.any_horizontal(pl.all().str.starts_with(" ").any())).item()
        may_misquote = is_padded and b' "' in block
        if frame.height != len(ends) or may_be_no_row or may_be_a_note or may_misquote:
            return None
        cells = {
            name: frame.to_series(wanted.index(at)).fill_null("")
            for name, at in self.positions.items()
        }
        return pl.DataFrame(cells).with_columns(row=pl.int_range(line, line + frame.height))

    def _by_line(self, rows: NumberedRows) -> Iterator[pl.DataFrame]:
        data = self.data_rows(rows)
        while batch := list(islice(data, BATCH_ROWS)):
            cells = {name: [row[at] for _, row in batch] for name, at in self.positions.items()}
            yield pl.DataFrame(cells).with_columns(row=pl.Series([number for number, _ in batch]))

    def data_rows(self, rows: NumberedRows) -> NumberedRows:
        header = self.header
        for number, cells in rows:
            if number <= header.row or cells == header.cells:
                continue
            if len(cells) > self.width and "".join(cells[self.width :]).strip():
                self.report(
                    number,
                    f"The row has {len(cells)} cells and the header {self.width}. "
                    f"Put quotation marks around any value that holds {header.delimiter!r}.",
                )
                continue
            cells += [""] * (self.width - len(cells))
            first = cells[0].strip()
            is_footer = header.layout.has_footer and 0 < sum(map(bool, cells)) <= MOST_FOOTER_CELLS
            if is_footer or first.lower() in TOTALS:
                self.notes.append((number, cells))
            elif "".join(cells[1:]).strip() or not _is_note(first):
                # Words with more data after them were a broken row, not a footer.
                yield from self.notes
                self.notes.clear()
                yield number, cells
            elif first:
                self.notes.append((number, cells))


def has_rows(header: Header) -> bool:
    """Whether anything under the header is data, even if it cannot be read."""
    broken: list[int] = []
    body = Body(header, {}, lambda row, message: broken.append(row))
    with closing(header.sheet.rows(header.delimiter)) as rows:  # type: ignore[type-var]
        return next(body.data_rows(rows), None) is not None or bool(broken)


def _is_note(cell: str) -> bool:
    """Whether a row that has only this cell is blank or prose, and not data cut short."""
    return not cell or (not cell[0].isdigit() and " " in cell) or cell == "\x1a"
