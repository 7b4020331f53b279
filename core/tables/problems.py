"""What is wrong with a file, and exactly where."""

from dataclasses import dataclass
from typing import NoReturn

from core.errors import Refusal

MAX_LISTED = 200


@dataclass(frozen=True)
class FileProblem:
    file: str
    message: str
    sheet: str = ""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = [self.file]
        place += [f"sheet {self.sheet}"] if self.sheet else []
        place += [f"row {self.row}"] if self.row else []
        place += [f"column {self.column}"] if self.column else []
        return f"{', '.join(place)}: {self.message}"


class FileRefused(Refusal):
    def __init__(self, problems: list[FileProblem], total: int | None = None) -> None:
        self.problems = sorted(problems, key=lambda p: (p.file, p.sheet, p.row or 0))[:MAX_LISTED]
        self.total = total or len(problems)
        lines = [str(problem) for problem in self.problems]
        if self.total > len(self.problems):
            lines.append(f"... and {self.total - len(self.problems):,} more.")
        super().__init__("\n".join(lines))


def refuse(file: str, message: str, *, row: int | None = None) -> NoReturn:
    raise FileRefused([FileProblem(file, message, row=row)]) from None
