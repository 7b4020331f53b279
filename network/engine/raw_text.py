"""Splits a PSS/E RAW file into its sections and records, keeping each one's line number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

VERSIONS = (33, 34, 35)
# The first record is IC, the MVA base and the version.
OPENING = re.compile(r"\s*(@!.*\s+)*[01][ \t,]+\d+\.?\d*[ \t,]+[23]\d(?![\d.])")
TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[,/'"]|[^\s,/'"]+""")
SYSTEM_WIDE = re.compile(r"\s*[A-Za-z]{2}")

BUS = "bus"
LOAD = "load"
GENERATOR = "generator"
BRANCH = "branch"
SWITCH = "system switching device"
TRANSFORMER = "transformer"
TWO_TERMINAL_DC = "two-terminal DC"
VSC_DC = "VSC DC line"
SECTIONS = (
    *(BUS, LOAD, "fixed shunt", GENERATOR, BRANCH, SWITCH, TRANSFORMER, "area"),
    *(TWO_TERMINAL_DC, VSC_DC, "impedance correction", "multi-terminal DC", "multi-section line"),
    *("zone", "inter-area transfer", "owner", "FACTS device", "switched shunt", "GNE device"),
    *("induction machine", "substation"),
)
# The records of later sections are only counted.
LAST_SECTION_READ = VSC_DC


class RawProblem(NamedTuple):
    line: int | None
    message: str


class BadCase(ValueError):
    def __init__(self, problems: list[RawProblem]) -> None:
        self.problems = problems
        super().__init__("\n".join(problem.message for problem in problems))


class Line(NamedTuple):
    """`cells` are as written, with any quotation marks. One that was left out is empty."""

    number: int
    cells: list[str]

    def cell(self, place: int, default: str = "") -> str:
        written = self.cells[place] if place < len(self.cells) else ""
        return written.strip("'\"").strip() or default


Record = list[Line]


@dataclass
class RawText:
    version: int
    header: Line
    title: str
    records: dict[str, list[Record]] = field(default_factory=dict)


def looks_like_raw(opening: str) -> bool:
    return bool(OPENING.match(opening))


def refuse(line: int | None, message: str) -> NoReturn:
    raise BadCase([RawProblem(line, message)])


def split(text: str) -> RawText:
    """Raises BadCase if the file is of another version, is a change case, or is cut short."""
    numbered = enumerate(re.split(r"\r\n|\r|\n", text.rstrip("\x1a \t\r\n")), 1)
    lines = [(number, line) for number, line in numbered if not line.lstrip().startswith("@!")]
    while lines and not lines[0][1].strip():
        del lines[0]
    if not lines:
        refuse(None, "The file holds no case.")
    header = _line(*lines[0])
    version = _version(header)
    title = " ".join(" ".join(line for _, line in lines[1:3]).split())
    body = [(number, line) for number, line in lines[3:] if line.strip()]
    closing = next((n for n, (_, line) in enumerate(body) if _is_closing(line)), None)
    if closing is None:
        cause = "The file is cut short: it does not end with the closing Q. Export it again."
        refuse(lines[-1][0], cause)
    after = body[closing + 1 :]
    if any(_is_closing(line) or looks_like_raw(line) for _, line in after):
        refuse(after[0][0], "More case data follows the closing Q. Load one case at a time.")
    raw = RawText(version, header, title)
    _read_sections(raw, _after_system_wide_data(body[:closing], version))
    return raw


def _is_closing(line: str) -> bool:
    return line.partition("/")[0].strip().upper() == "Q"


def _version(header: Line) -> int:
    if header.cell(0, "0") not in ("0", "1") or not header.cell(2).isdecimal():
        cause = "The first line must give IC, the MVA base and the version, as in 0, 100.00, 33."
        refuse(header.number, f"This is not a PSS/E RAW case of version 33 to 35. {cause}")
    version = int(header.cell(2)[:9])
    if version not in VERSIONS:
        cause = f"This case is of PSS/E version {version}. Save it as version 33, 34 or 35."
        refuse(header.number, cause)
    if header.cell(0) == "1":
        cause = "This is a change case (IC = 1), which only adds to another. Save the whole case."
        refuse(header.number, cause)
    return version


def _after_system_wide_data(body: list[tuple[int, str]], version: int) -> list[tuple[int, str]]:
    """Versions 34 and 35 may open with solver settings, each a line that starts with a word."""
    if version == 33:
        return body
    settings = next((n for n, (_, line) in enumerate(body) if not SYSTEM_WIDE.match(line)), 0)
    if body and _line(*body[settings]).cell(0) == "0":
        return body[settings + 1 :]
    return body


def _read_sections(raw: RawText, body: list[tuple[int, str]]) -> None:
    sections = [name for name in SECTIONS if name != SWITCH or raw.version > 33]
    raw.records = {name: [] for name in SECTIONS}
    remaining = iter(body)
    is_read = True
    for section in sections:
        for number, written in remaining:
            first = _line(number, written) if is_read else Line(number, TOKEN.findall(written))
            if first.cells[:1] == ["0"]:
                break
            if first.cells:
                raw.records[section].append([first, *_further_lines(section, first, remaining)])
        else:
            # Q may stand for the remaining sections, but one that has begun must be closed.
            if is_read and raw.records[section]:
                cause = f"The {section} data is not closed by a line with 0, so some may be lost."
                refuse(body[-1][0], cause)
            return
        is_read = is_read and section != LAST_SECTION_READ


def _further_lines(section: str, first: Line, remaining: Iterator[tuple[int, str]]) -> list[Line]:
    count = 0
    if section == TRANSFORMER:
        count = 3 if first.cell(2, "0") == "0" else 4
    elif section in (TWO_TERMINAL_DC, VSC_DC):
        count = 2
    lines = [_line(*each) for _, each in zip(range(count), remaining, strict=False)]
    if len(lines) < count:
        refuse(first.number, f"This {section} record needs {count + 1} lines, and is cut short.")
    return lines


def _line(number: int, written: str) -> Line:
    """Commas or spaces part the cells, and a slash starts a comment."""
    cells = []
    follows_cell = False
    for token in TOKEN.findall(written):
        if token == "/":
            break
        if token in ("'", '"'):
            refuse(number, "A quotation mark is not closed.")
        if token != ",":
            cells.append(token)
        elif not follows_cell:
            cells.append("")
        follows_cell = token != ","
    return Line(number, cells)
