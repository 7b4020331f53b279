"""Opens a file of any supported kind as sheets of text cells."""

import errno
import gzip
import io
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from functools import partial
from typing import IO, Any

from python_calamine import CalamineError, CalamineWorkbook

from core.tables.problems import refuse
from core.tables.text_files import BLOCK, NumberedRows, blocks_of, encoding_of, split_block

MOST_BYTES = 2 * 2**30
MOST_WORKBOOK_BYTES = 500 * 2**20
MOST_CELLS = 30_000_000
CELL = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,10})["'][^>/]*>""")
MOST_ARCHIVE_DEPTH = 3
MOST_ARCHIVE_MEMBERS = 5000
DELIMITERS = (",", ";", "\t", "|")
DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    CalamineError,
    UnicodeError,
    NotImplementedError,
)


@dataclass(frozen=True)
class Sheet:
    """`rows` reads from the top each time, splitting at the delimiter that it is given."""

    file: str
    name: str
    delimiters: tuple[str, ...]
    rows: Callable[[str], NumberedRows]
    fraction_read: Callable[[], float]
    # Only a text file has these.
    blocks: Callable[[], Iterator[tuple[int, bytes]]] | None = None


class SheetOpener:
    """Unpacks archives to temporary files, within one allowance for the whole upload."""

    def __init__(self, stack: ExitStack) -> None:
        self.stack = stack
        self.bytes_left = MOST_BYTES
        self.members_left = MOST_ARCHIVE_MEMBERS

    def sheets(self, file: IO[bytes], name: str, depth: int = 0) -> Iterator[Sheet]:
        file.seek(0)
        magic = file.read(8)
        file.seek(0)
        if depth > MOST_ARCHIVE_DEPTH:
            refuse(name, f"Archives are nested more than {MOST_ARCHIVE_DEPTH} deep.")
        try:
            if not magic:
                refuse(name, "The file is empty.")
            elif magic.startswith(b"\x1f\x8b"):
                with gzip.open(file) as packed, self._unpack(packed, name) as unpacked:
                    yield from self.sheets(unpacked, name, depth + 1)
            elif magic.startswith(b"PK\x03\x04"):
                yield from self._zip_sheets(file, name, depth)
            elif magic.startswith(b"\xd0\xcf\x11\xe0"):
                yield from _workbook_sheets(file, name)
            else:
                yield _text_sheet(file, name)
        except DAMAGE as error:
            refuse(name, f"The file is damaged or cut short: {error}")
        except OSError as error:
            # A wrong offset makes zipfile seek before the start. Anything else is the machine's
            # fault.
            if error.errno not in (None, errno.EINVAL):
                raise
            refuse(name, "The file is damaged or cut short.")

    def _zip_sheets(self, file: IO[bytes], name: str, depth: int) -> Iterator[Sheet]:
        archive = zipfile.ZipFile(file)
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            if sum(member.file_size for member in archive.infolist()) > MOST_WORKBOOK_BYTES:
                refuse(name, "The workbook unpacks to over 500 MB. Save it as CSV.")
            _check_extent(archive, name)
            yield from _workbook_sheets(file, name)
            return
        if sum(member.file_size for member in archive.infolist()) > self.bytes_left:
            refuse(name, f"The file unpacks to more than {MOST_BYTES // 2**30} GB.")
        for member in archive.infolist():
            if member.is_dir() or member.filename.startswith("__MACOSX/"):
                continue
            self.members_left -= 1
            if self.members_left < 0:
                refuse(name, f"The archive holds more than {MOST_ARCHIVE_MEMBERS:,} files.")
            inner = f"{name}/{member.filename}"
            try:
                packed = archive.open(member)
            except (RuntimeError, NotImplementedError):
                refuse(inner, "The file is encrypted, or packed in a way that is not supported.")
            with packed, self._unpack(packed, inner) as unpacked:
                yield from self.sheets(unpacked, inner, depth + 1)

    def _unpack(self, packed: IO[bytes] | gzip.GzipFile, name: str) -> IO[bytes]:
        unpacked = self.stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        while block := packed.read(BLOCK):
            self.bytes_left -= len(block)
            if self.bytes_left < 0:
                refuse(name, f"The file unpacks to more than {MOST_BYTES // 2**30} GB.")
            unpacked.write(block)
        return unpacked


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is read as a rectangle, so one cell in its far corner would fill the memory."""
    for member in (
        each for each in archive.namelist() if each.startswith("xl/") and "sheet" in each
    ):
        width = height = 0
        with archive.open(member) as packed:
            while block := packed.read(BLOCK) + packed.readline(BLOCK):
                cells = CELL.findall(block)
                width = max(
                    [
                        width,
                        *(
                            int(letters, 36) - int("9" * len(letters), 36)
                            for letters in {each[0] for each in cells}
                        ),
                    ]
                )
                height = max([height, *map(int, {each[1] for each in cells})])
        # Counting letters in base 36 overstates the width by up to a half, which the limit allows.
        if width * height > MOST_CELLS:
            refuse(
                name,
                "A sheet spans over 20 million cells. Remove its stray cells, or save it as CSV.",
            )


def _workbook_sheets(file: IO[bytes], name: str) -> Iterator[Sheet]:
    file.seek(0)
    workbook = CalamineWorkbook.from_filelike(file)
    names = workbook.sheet_names
    for position, sheet in enumerate(names):
        cells = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        fraction = partial(float, position / len(names))
        yield Sheet(name, sheet, ("",), partial(_workbook_rows, cells), fraction)


def _workbook_rows(cells: list[list[Any]], delimiter: str) -> NumberedRows:
    return ((number, [_cell_text(cell) for cell in row]) for number, row in enumerate(cells, 1))


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        if abs(cell) >= 1e15:  # Left in a form that shows it has lost digits, as an ESI ID would.
            return f"{cell:.14e}"
        # Excel shows 15 digits. The rest is noise from its binary fractions.
        return f"{Decimal(f'{cell:.15g}'):f}"
    if isinstance(cell, date | time):
        return cell.isoformat()
    return str(cell)


def _text_sheet(file: IO[bytes], name: str) -> Sheet:
    blocks = partial(blocks_of, file, name, encoding_of(file, name))
    size = file.seek(0, io.SEEK_END)

    def rows(delimiter: str) -> NumberedRows:
        with closing(blocks()) as each:  # type: ignore[type-var]
            for line, block in each:
                yield from split_block(name, line, block, delimiter)

    return Sheet(name, "", DELIMITERS, rows, lambda: file.tell() / size, blocks)
