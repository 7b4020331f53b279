"""Splits the rows under a header into frames of text, with each row's number."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice

import numpy as np
import polars as pl

from core.tables.cells import squash
from core.tables.headers import Header
from core.tables.text_files import NumberedRows, split_block

BATCH_ROWS = 50_000
MAX_FOOTER_CELLS = 3
TOTALS = ["total", "totals", "total:", "grand total"]
ERCOT_CODE = re.compile(r"\d*[A-Z][A-Z0-9_]*")
TIME_OR_CODE = re.compile(r"\d[-/:]\d|\w_\w")
CUT_SHORT = "The last row is cut short. Download the file again, or complete the row."
MAX_FOOTER_SHOWN = 60


class Body:
    """The rows under a sheet's header.

    Leaves out blank rows, repeated headers, and the notes or totals that close a sheet.

    Polars reads a block in which every line is plainly a row. Any other block is read line by line.
    """

    def __init__(
        self, header: Header, positions: dict[str, int], report: Callable[[int, str], None]
    ) -> None:
        self.header = header
        self.positions = positions
        self.report = report
        self.width = len(header.cells)
        self.notes: list[tuple[int, list[str]]] = []
        squashed = list(map(squash, header.cells))
        required = (column for column in header.layout.columns if not column.optional)
        self.required = [at for column in required for at in column.positions(squashed)]

    def footer(self) -> list[str]:
        """The closing rows that were left out, once all rows are read."""
        texts = (" ".join(" ".join(cells).replace("\x1a", "").split()) for _, cells in self.notes)
        return [f'"{text[:MAX_FOOTER_SHOWN]}"' for text in texts if text]

    def frames(self) -> Iterator[pl.DataFrame]:
        sheet = self.header.sheet
        delimiter = self.header.delimiter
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
        follows_whole_row = False
        cut_row = None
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
            length = len(cells)
            cells += [""] * (self.width - len(cells))
            first = cells[0].strip()
            if self._is_footer(cells) or self._is_total(cells):
                self.notes.append((number, cells))
            elif "".join(cells[1:]).strip() or not _is_note(first):
                # Words with more data after them were a broken row, not a footer.
                yield from self.notes
                self.notes.clear()
                yield number, cells
                is_short = length <= max(self.required, default=0)
                cut_row = number if is_short and follows_whole_row else None
                follows_whole_row = length >= self.width
            elif first:
                self.notes.append((number, cells))
        # People leave off a row's last blanks, but ERCOT's reports do not.
        if cut_row and header.layout.has_footer and not self.notes:
            self.report(cut_row, CUT_SHORT)

    def _is_footer(self, cells: list[str]) -> bool:
        """Whether the row is a few cells that do not begin as data does, with ERCOT's codes."""
        filled = len(cells) - cells.count("")
        if not self.header.layout.has_footer or not 0 < filled <= MAX_FOOTER_CELLS:
            return False
        # Only a text file can be cut off within its first cell.
        if filled == 1 and self.header.sheet.blocks is None:
            return True
        opening = cells[: min(filled, 2)]
        return not (all(opening) and ERCOT_CODE.fullmatch(opening[-1].strip()))

    def _is_total(self, cells: list[str]) -> bool:
        """Whether the row sums others, and is not the whole row of something named TOTAL."""
        first, *others = cells
        if first.strip().lower() not in TOTALS:
            return False
        is_whole = all(cells[at].strip() for at in self.required)
        return not (is_whole and any(map(TIME_OR_CODE.search, others)))


def has_rows(header: Header) -> bool:
    """Whether anything under the header is data, even if it cannot be read."""
    broken: list[int] = []
    body = Body(header, {}, lambda row, message: broken.append(row))
    with closing(header.sheet.rows(header.delimiter)) as rows:  # type: ignore[type-var]
        return next(body.data_rows(rows), None) is not None or bool(broken)


def _is_note(cell: str) -> bool:
    """Whether a row that has only this cell is blank or prose, and not data cut short."""
    return not cell or (not cell[0].isdigit() and " " in cell) or cell == "\x1a"
