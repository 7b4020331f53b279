"""Sorts out what an upload holds: the parts to load, in order, and those to skip and name."""

import posixpath
from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.tables.body import has_rows
from core.tables.headers import Header, OtherHeader, find_header
from core.tables.layout import Layout
from core.tables.notes import Notes
from core.tables.parts import enclosing_time, in_order, ordering_time
from core.tables.problems import FileProblem, FileRefused
from core.tables.sheets import Sheet, Unread

NO_LAYOUT = "matching no layout"
NO_ROWS = "having no rows"
REORDERED = "Files were applied by the dates in their names or folders, ending with"
OTHER_REPORT = "reports that Tieline does not read"


class Contents:
    """The parts of an upload: the headers of those to load, and the names of the rest.

    Raises FileRefused if nothing can be loaded, or if a report plainly lacks a column.
    """

    def __init__(
        self, name: str, sheets: Iterable[Sheet | Unread], known: Sequence[Layout]
    ) -> None:
        self.name = name
        self.known = known
        self.notes = Notes()
        self.skipped: list[str] = []
        self._fitting: list[Header] = []
        self._near: list[Header] = []
        # Why each part was skipped, which is the refusal if no other part loads.
        self._causes: list[FileProblem] = []
        for sheet in sheets:
            if isinstance(sheet, Unread):
                self._skip(sheet, sheet.reason, sheet.message)
            else:
                self._sort(sheet)
        self._refuse_if_needed()
        self.headers: list[Header] = []
        for layout in known:
            self.headers += self._in_order([h for h in self._fitting if h.layout is layout])

    def _in_order(self, given: list[Header]) -> list[Header]:
        """One layout's parts. A date on a folder or archive that they all share orders nothing."""
        folders = [header.sheet.file.split("/")[:-1] for header in given]
        shared = posixpath.commonprefix(folders)
        dated = (depth for depth, name in enumerate(shared, 1) if enclosing_time(f"{name}/"))
        skipped = max(dated, default=1)

        def path(header: Header) -> str:
            return "/".join(header.sheet.file.split("/")[skipped:])

        # The first pass decides between files whose own names have the same date.
        ordered = in_order(given, rank=lambda _: 0, time=lambda each: enclosing_time(path(each)))
        ordered = in_order(ordered, rank=lambda _: 0, time=lambda each: ordering_time(path(each)))
        if list(map(path, ordered)) != list(map(path, given)):
            self.notes.add(REORDERED, names=[path(ordered[-1])])
        return ordered

    def _sort(self, sheet: Sheet) -> None:
        header = find_header(sheet, self.known)
        if header is None:
            self._skip(sheet, NO_LAYOUT)
        elif isinstance(header, OtherHeader):
            title = header.report.title
            message = f"This is ERCOT's {title}, which Tieline does not read."
            self._skip(sheet, OTHER_REPORT, message, detail=title)
        elif header.missing:
            self._near.append(header)
            lacking = f"like {header.layout.title}, but with no {' or '.join(header.missing)}"
            self._skip(sheet, NO_LAYOUT, detail=lacking)
        elif not (header.layout.document or has_rows(header)):
            self._skip(sheet, NO_ROWS, "The file has a header but no rows.")
        else:
            self._fitting.append(replace(header, sheet=sheet.set_aside()))

    def _skip(
        self, sheet: Sheet | Unread, reason: str, message: str = "", *, detail: str = ""
    ) -> None:
        label = sheet.file.rpartition("/")[2]
        if sheet.name:
            is_in_archive = sheet.file != self.name
            label = f"sheet {sheet.name} of {label}" if is_in_archive else f"sheet {sheet.name}"
        self.skipped.append(label)
        self.notes.add(f"Skipped, as {reason}", names=[f"{label} ({detail})" if detail else label])
        if message:
            self._causes.append(FileProblem(sheet.file, message, sheet.name))

    def _refuse_if_needed(self) -> None:
        broken = [
            header
            for header in self._near
            if header.is_plainly_its_report(self._fitting) and has_rows(header)
        ]
        if broken:
            raise FileRefused([header.problem() for header in broken])
        if self._fitting:
            return
        problems = [header.problem() for header in self._near] or self._causes
        if not problems:
            titles = "; ".join(layout.title for layout in self.known)
            message = f"The header matches no layout. Tieline reads {titles}."
            problems = [FileProblem(self.name, message)]
        raise FileRefused(problems)
