"""Finds a sheet's header among its first rows, and tells the report from it."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice, pairwise, product

from core.tables.cells import squash
from core.tables.layout import Layout
from core.tables.other_reports import OtherReport, report_named, report_with
from core.tables.problems import FileProblem, FileRefused
from core.tables.sheets import Sheet
from core.tables.spellings import spellings_of

ROWS_SEARCHED = 30
OPENING_BYTES = 2000
# With fewer columns in common, two reports may be alike by chance.
MIN_TELLING_COLUMNS = 2
# Most of ERCOT's reports have these, so they tell none from another.
COMMON_HEADINGS = frozenset(
    spellings_of(
        ["Delivery Date", "OperDay", "Hour Ending", "Delivery Hour", "DST Flag", "SCED Time Stamp"]
    )
)


@dataclass(frozen=True)
class Header:
    """A row of a sheet, taken as a layout's header, with how well it fits."""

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

    @property
    def headings(self) -> set[str]:
        return set(map(squash, self.cells)) - {""}

    @property
    def ignored(self) -> list[str]:
        """The headings of the columns that the layout does not read."""
        squashed = list(map(squash, self.cells))
        read = {at for column in self.layout.columns for at in column.positions(squashed)}
        return [
            " ".join(cell.split())
            for at, cell in enumerate(self.cells)
            if at not in read and squashed[at]
        ]

    @property
    def read(self) -> set[str]:
        return self.headings - set(map(squash, self.ignored))

    def is_plainly_its_report(self, siblings: Sequence["Header"]) -> bool:
        """Whether a near miss is the layout's report with a column gone, and not another report.

        Its name may say so. Or it has nothing that the layout, or a sibling that fits the layout,
        does not have, except for a new heading over the missing column. Columns that only give the
        time are no evidence.
        """
        # A workbook's name says nothing of which sheet holds the report.
        if not self.sheet.name and self.layout.is_named_by(self.sheet.file):
            return True
        if len(self.missing) > 1:
            return False
        strange = set(map(squash, self.ignored))
        for sibling in siblings:
            if sibling.layout is self.layout:
                strange -= sibling.headings
        telling = self.read - COMMON_HEADINGS
        if strange:
            return len(strange) == 1 and len(telling) >= MIN_TELLING_COLUMNS
        return bool(telling) or any(sibling.layout is self.layout for sibling in siblings)


@dataclass(frozen=True)
class OtherHeader:
    """The header of a report that Tieline does not read."""

    report: OtherReport


def find_header(sheet: Sheet, layouts: Sequence[Layout]) -> Header | OtherHeader | None:
    """The row that fits a report, or failing that one with at least half a layout's columns."""
    if document := _as_document(sheet, layouts):
        return document
    layouts = [layout for layout in layouts if not layout.document]
    named = report_named(sheet.file)
    if named and named.name_outranks_header:
        return OtherHeader(named)
    header = _by_headings(sheet, layouts)
    is_unsure = header is None or (isinstance(header, Header) and header.missing)
    return OtherHeader(named) if named and is_unsure else header


def _as_document(sheet: Sheet, layouts: Sequence[Layout]) -> Header | None:
    """A document has no header, so it is given an empty one."""
    if sheet.blocks is None:
        return None
    opening = ""
    with suppress(FileRefused), closing(sheet.blocks()) as blocks:  # type: ignore[type-var]
        _, block = next(blocks, (1, b""))
        opening = block[:OPENING_BYTES].decode(errors="ignore")
    name = sheet.file.lower().removesuffix(".gz")
    for layout in layouts:
        document = layout.document
        if document and (document.opens_with(opening) or name.endswith(document.ending)):
            return Header(
                sheet,
                delimiter="",
                row=0,
                cells=[],
                layout=layout,
                matched=0,
                missing=[],
                titles=[],
            )
    return None


def _by_headings(sheet: Sheet, layouts: Sequence[Layout]) -> Header | OtherHeader | None:
    near: list[Header] = []
    for delimiter in sheet.delimiters:
        # A wrong delimiter can make valid quoting look broken.
        with suppress(FileRefused), closing(sheet.rows(delimiter)) as rows:  # type: ignore[type-var]
            above: list[str] = []
            for number, cells in islice(rows, ROWS_SEARCHED):
                here = list(_candidates(sheet, delimiter, number, cells, layouts, above))
                fitting = [header for header in here if not header.missing]
                report = report_with(list(map(squash, cells)))
                # A layout that reads the very columns which mark a report is that report's.
                if report and not any(report.fits(header.read) for header in fitting):
                    return OtherHeader(report)
                if fitting:
                    # A richer layout that lacks a column must not pass for a poorer one.
                    return max(here, key=lambda header: (header.matched, not header.missing))
                near += here
                above.append(" ".join(cells))
    nearest = max(near, key=lambda header: header.matched - len(header.missing), default=None)
    return nearest or _by_first_row(sheet, [each for each in layouts if each.has_no_other_columns])


def _candidates(
    sheet: Sheet,
    delimiter: str,
    number: int,
    cells: list[str],
    layouts: Sequence[Layout],
    above: list[str],
) -> Iterator[Header]:
    """The row as the header of each layout that it fits, or nearly fits."""
    squashed = list(map(squash, cells))
    filled = len(cells) - cells.count("")
    for layout in layouts:
        # Such a layout is then told by its first row, since anyone's list may have its heading.
        is_doubtful = "/" in sheet.file or filled > len(layout.columns)
        if layout.has_no_other_columns and is_doubtful:
            continue
        if not layout.may_be(squashed, sheet.file):
            continue
        present = [column for column in layout.columns if column.positions(squashed)]
        missing = [c.header for c in layout.columns if not c.optional and c not in present]
        required = [column for column in present if not column.optional]
        matched = len(required) if missing else len(present)
        if matched >= len(missing):
            yield Header(sheet, delimiter, number, cells, layout, matched, missing, above[:])


def _by_first_row(sheet: Sheet, layouts: Sequence[Layout]) -> Header | None:
    for delimiter, layout in product(sheet.delimiters, layouts):
        with suppress(FileRefused), closing(sheet.rows(delimiter)) as rows:  # type: ignore[type-var]
            for (number, cells), (_, below) in pairwise(islice(rows, ROWS_SEARCHED)):
                if not layout.missing(cells) and _fits(layout, cells, below):
                    count = len(layout.columns)
                    return Header(
                        sheet,
                        delimiter,
                        number,
                        cells,
                        layout,
                        matched=count,
                        missing=[],
                        titles=[],
                    )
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
