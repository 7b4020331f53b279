"""What is wrong with a file, and exactly where."""

from dataclasses import dataclass
from typing import NoReturn

from core.errors import Refusal

MAX_LISTED = 200


@dataclass(frozen=True)
class FileProblem:
    """One thing that is wrong with a file, and where."""

    file: str
    message: str
    sheet: str = ""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = [self.file]
        if self.sheet:
            place.append(f"sheet {self.sheet}")
        if self.row:
            place.append(f"row {self.row}")
        if self.column:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.message}"


class FileRefused(Refusal):
    """A file has problems. It lists the first of them, and counts them all in `total`."""

    def __init__(self, problems: list[FileProblem], total: int | None = None) -> None:
        self.problems = sorted(problems, key=lambda p: (p.file, p.sheet, p.row or 0))[:MAX_LISTED]
        self.total = total or len(problems)
        lines = [str(problem) for problem in self.problems]
        if self.total > len(self.problems):
            lines.append(f"... and {self.total - len(self.problems):,} more.")
        super().__init__("\n".join(lines))


def refuse(file: str, message: str, *, row: int | None = None) -> NoReturn:
    raise FileRefused([FileProblem(file, message, row=row)]) from None
