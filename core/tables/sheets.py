"""Opens a file of any supported kind as sheets of text cells."""

import errno
import gzip
import io
import json
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import IO
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from core.tables import workbooks
from core.tables.problems import FileRefused, refuse
from core.tables.scratch import Scratch
from core.tables.text_files import BLOCK, NumberedRows, blocks_of, encoding_of, split_block
from core.tables.xls_errors import xls_errors

MAX_BYTES = 2 * 2**30
MAX_WORKBOOK_BYTES = 500 * 2**20
MAX_ARCHIVE_DEPTH = 3
MAX_ARCHIVE_MEMBERS = 5000
DELIMITERS = (",", ";", "\t", "|")
DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    CalamineError,
    ParseError,
    DefusedXmlException,
    UnicodeError,
    NotImplementedError,
)
GZIP = b"\x1f\x8b"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
ROWS_IN_A_GLANCE = 1000
ROWS_PACKED_TOGETHER = 250
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".gz", ".zip")
NOT_A_TABLE = "This is not a CSV file, a workbook, or a gzip or zip archive."


@dataclass(frozen=True)
class Sheet:
    """A text file, or one sheet of a workbook.

    `rows` reads from the top each time, splitting at the delimiter that it is given.
    """

    file: str
    name: str
    delimiters: tuple[str, ...]
    rows: Callable[[str], NumberedRows]
    fraction_read: Callable[[], float]
    # Only a text file has these.
    blocks: Callable[[], Iterator[tuple[int, bytes]]] | None = None
    # Only a workbook's sheet has this, since its rows are in memory.
    scratch: Scratch | None = None

    def set_aside(self) -> "Sheet":
        """The same sheet with its rows on disk, to wait for its turn."""
        if self.scratch is None:
            return self
        file = self.scratch.keep(_packed(self.rows("")))
        size = file.seek(0, io.SEEK_END)

        def rows(delimiter: str) -> NumberedRows:
            file.seek(0)
            for line in file:
                yield from map(tuple, json.loads(line))

        return replace(self, rows=rows, fraction_read=lambda: file.tell() / size, scratch=None)


def _packed(rows: NumberedRows) -> Iterator[bytes]:
    while batch := list(islice(rows, ROWS_PACKED_TOGETHER)):
        yield f"{json.dumps(batch)}\n".encode()


@dataclass(frozen=True)
class Unread:
    """A file or sheet that is skipped as `reason`, or refused with `message` if it is alone."""

    file: str
    name: str
    reason: str
    message: str


class SheetOpener:
    """Unpacks archives to a temporary file, within one allowance for the whole upload.

    A glance takes only the top of each text file and sheet, which is enough to tell its report.
    """

    def __init__(self, stack: ExitStack, *, is_glancing: bool = False) -> None:
        self.is_glancing = is_glancing
        self.stack = stack
        self.scratch = Scratch(stack.enter_context(tempfile.TemporaryFile()))  # noqa: SIM115
        self.bytes_left = MAX_BYTES
        self.members_left = MAX_ARCHIVE_MEMBERS

    def sheets(self, file: IO[bytes], name: str, depth: int = 0) -> Iterator[Sheet | Unread]:
        file.seek(0)
        magic = file.read(8)
        file.seek(0)
        if depth > MAX_ARCHIVE_DEPTH:
            refuse(name, f"Archives are nested more than {MAX_ARCHIVE_DEPTH} deep.")
        try:
            if not magic:
                yield Unread(name, "", "empty", "The file is empty.")
            elif magic.startswith(GZIP):
                with gzip.open(file) as packed:
                    unpacked = self._unpack(packed, name)
                yield from self.sheets(unpacked, name, depth + 1)
            elif magic.startswith(ZIP):
                yield from self._zip_sheets(file, name, depth)
            elif magic.startswith(OLD_WORKBOOK):
                yield from self._workbook_sheets(file, name, xls_errors(file.read()))
            elif self.is_glancing:
                top = file.read(BLOCK) + file.readline(BLOCK)
                yield _text_sheet(self.scratch.keep([top]), name)
            else:
                yield _text_sheet(file, name)
        except CalamineError as error:
            # Word's files are packed as Excel's are.
            if name.lower().endswith(TABLE_ENDINGS):
                refuse(name, f"The file is damaged or cut short: {error}")
            yield Unread(name, "", "not tables", NOT_A_TABLE)
        except DAMAGE as error:
            refuse(name, f"The file is damaged or cut short: {error}")
        except OSError as error:
            # A wrong offset makes zipfile seek before the start. Anything else is the machine's
            # fault.
            if error.errno not in (None, errno.EINVAL):
                raise
            refuse(name, "The file is damaged or cut short.")

    def _zip_sheets(self, file: IO[bytes], name: str, depth: int) -> Iterator[Sheet | Unread]:
        archive = zipfile.ZipFile(file)
        size = sum(member.file_size for member in archive.infolist())
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            if size > MAX_WORKBOOK_BYTES:
                refuse(name, "The workbook unpacks to over 500 MB. Save it as CSV.")
            yield from self._workbook_sheets(file, name, workbooks.survey(archive, name))
            return
        if size > self.bytes_left:
            refuse(name, f"The file unpacks to more than {MAX_BYTES // 2**30} GB.")
        if not archive.infolist():
            yield Unread(name, "", "empty", "The archive is empty.")
        for member in archive.infolist():
            if member.is_dir() or member.filename.startswith("__MACOSX/"):
                continue
            self.members_left -= 1
            if self.members_left < 0:
                refuse(name, f"The archive holds more than {MAX_ARCHIVE_MEMBERS:,} files.")
            inner = f"{name}/{member.filename}"
            if inner.rpartition("/")[2].startswith(("._", "~$")):
                # macOS and Excel leave these beside a file, under its own ending.
                yield Unread(inner, "", "not tables", NOT_A_TABLE)
                continue
            try:
                packed = archive.open(member)
            except (RuntimeError, NotImplementedError):
                refuse(inner, "The file is encrypted, or packed in a way that is not supported.")
            with packed:
                unpacked = self._unpack(packed, inner)
            yield from self.sheets(unpacked, inner, depth + 1)

    def _unpack(self, packed: IO[bytes] | gzip.GzipFile, name: str) -> IO[bytes]:
        def blocks() -> Iterator[bytes]:
            block = packed.read(BLOCK)
            if self.is_glancing and not block.startswith((GZIP, *ZIP, OLD_WORKBOOK)):
                yield block + packed.readline(BLOCK)
                return
            while block:
                self.bytes_left -= len(block)
                if self.bytes_left < 0:
                    refuse(name, f"The file unpacks to more than {MAX_BYTES // 2**30} GB.")
                yield block
                block = packed.read(BLOCK)

        return self.scratch.keep(blocks())

    def _workbook_sheets(
        self, file: IO[bytes], name: str, errors: dict[str, workbooks.Errors]
    ) -> Iterator[Sheet | Unread]:
        file.seek(0)
        workbook = CalamineWorkbook.from_filelike(file)
        for sheet in workbook.sheets_metadata:
            if sheet.visible != SheetVisibleEnum.Visible:
                message = "The sheet is hidden. To load it, unhide it."
                yield Unread(name, sheet.name, "hidden", message)
                continue
            cells = workbook.get_sheet_by_name(sheet.name).to_python(
                skip_empty_area=False, nrows=ROWS_IN_A_GLANCE if self.is_glancing else None
            )
            if not cells:
                yield Unread(name, sheet.name, "empty", "The sheet is empty.")
                continue
            workbooks.put_errors(cells, errors.get(sheet.name, {}))
            rows = partial(workbooks.text_rows, cells)
            yield Sheet(name, sheet.name, ("",), rows, lambda: 0.0, scratch=self.scratch)


def _text_sheet(file: IO[bytes], name: str) -> Sheet | Unread:
    try:
        encoding = encoding_of(file, name)
    except FileRefused as refusal:
        # A PDF or a picture is passed over. A table that cannot be read must not be.
        if name.lower().endswith((*TABLE_ENDINGS, ".txt")):
            raise
        return Unread(name, "", "not tables", refusal.problems[0].message)
    blocks = partial(blocks_of, file, name, encoding)
    size = file.seek(0, io.SEEK_END)

    def rows(delimiter: str) -> NumberedRows:
        with closing(blocks()) as each:  # type: ignore[type-var]
            for line, block in each:
                yield from split_block(name, line, block, delimiter)

    return Sheet(name, "", DELIMITERS, rows, lambda: file.tell() / size, blocks)
