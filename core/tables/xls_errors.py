"""Finds the error cells of an Excel 97-2003 workbook, which Calamine would give as blanks.

The file is a compound file (MS-CFB), in which one stream holds the workbook's records (MS-XLS).
"""

import struct
from collections.abc import Iterator, Sequence

from python_calamine import CalamineError

from core.tables.workbooks import Errors

LAST_SECTOR = 0xFFFFFFFA
DIRECTORY_ENTRY_BYTES = 128
# A stream under the cutoff is kept in small sectors, inside the root entry's stream.
MINI_CUTOFF = 4096
MINI_SECTOR_BYTES = 64

FORMULA = 0x0006
END_OF_SHEET = 0x000A
SHEET_NAME = 0x0085
BOOL_OR_ERROR = 0x0205
START_OF_SHEET = 0x0809
ERROR_RESULT = 2
ERROR_TEXTS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}


def xls_errors(content: bytes) -> dict[str, Errors]:
    """Each sheet's error cells, by the sheet's name."""
    try:
        streams = _workbook_streams(content)
        stream = streams.get("Workbook") or streams.get("Book", b"")
        sheets = _sheets(stream, is_unicode="Workbook" in streams)
        return {name: _error_cells(stream, start) for name, start in sheets}
    except (struct.error, IndexError):
        raise CalamineError("The workbook's records cannot be followed.") from None


def _workbook_streams(content: bytes) -> dict[str, bytes]:
    """Excel 97 and later write a stream named Workbook, and Excel 95 one named Book."""
    (shift,) = struct.unpack_from("<H", content, 30)
    if shift not in (9, 12):
        raise struct.error
    size = 1 << shift
    directory_at, mini_table_at, more_at = struct.unpack_from("<I8xI4xI", content, 48)
    sectors = [content[at : at + size] for at in range(size, len(content), size)]
    table_sectors = _numbers(content[76:512])
    for _ in sectors:
        if more_at > LAST_SECTOR:
            break
        *more, more_at = _numbers(sectors[more_at])
        table_sectors += more
    used = dict.fromkeys(at for at in table_sectors if at < len(sectors))
    table = _numbers(b"".join(sectors[at] for at in used))
    directory = _chain(sectors, table, directory_at)
    streams = {}
    for at in range(0, len(directory), DIRECTORY_ENTRY_BYTES):
        written, start, length = struct.unpack_from("<64s52xII", directory, at)
        name = written.decode("utf-16-le", "replace").partition("\0")[0].capitalize()
        if name not in ("Workbook", "Book") or name in streams:
            continue
        if length >= MINI_CUTOFF:
            streams[name] = _chain(sectors, table, start)[:length]
            continue
        (root_at,) = struct.unpack_from("<I", directory, 116)
        root = _chain(sectors, table, root_at)
        small = [root[n : n + MINI_SECTOR_BYTES] for n in range(0, len(root), MINI_SECTOR_BYTES)]
        mini_table = _numbers(_chain(sectors, table, mini_table_at))
        streams[name] = _chain(small, mini_table, start)[:length]
    return streams


def _numbers(packed: bytes) -> list[int]:
    return [number for (number,) in struct.iter_unpack("<I", packed)]


def _chain(sectors: Sequence[bytes], table: Sequence[int], at: int) -> bytes:
    """The sectors from `at` on, where the table gives the one that follows each."""
    found: dict[int, bytes] = {}
    while at <= LAST_SECTOR and at not in found:
        found[at] = sectors[at]
        at = table[at]
    return b"".join(found.values())


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of one sheet, or of the workbook itself. A chart nests its own in a sheet's."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length
        if kind == START_OF_SHEET:
            depth += 1
        elif kind == END_OF_SHEET:
            depth -= 1
        if depth == 0:
            return


def _sheets(stream: bytes, *, is_unicode: bool) -> Iterator[tuple[str, int]]:
    """Each sheet's name, and where its records start."""
    for kind, record in _records(stream, 0):
        if kind != SHEET_NAME:
            continue
        start, length = struct.unpack_from("<I2xB", record)
        if is_unicode:
            (is_wide,) = struct.unpack_from("<?", record, 7)
            name = record[8:].decode("utf-16-le" if is_wide else "latin-1", "replace")
        else:
            name = record[7:].decode("cp1252", "replace")
        yield name[:length], start


def _error_cells(stream: bytes, start: int) -> Errors:
    errors = {}
    for kind, record in _records(stream, start):
        if kind == BOOL_OR_ERROR:
            row, column, code, is_error = struct.unpack_from("<HH2xB?", record)
        elif kind == FORMULA:
            row, column, result, code, ending = struct.unpack_from("<HH2xBxB3xH", record)
            # Any other ending makes the result a number.
            is_error = ending == 0xFFFF and result == ERROR_RESULT
        else:
            continue
        if is_error:
            errors[row, column] = ERROR_TEXTS.get(code, "#N/A")
    return errors
