"""What powerio lets pass in a RAW file, or would refuse without naming the line."""

import math
from collections.abc import Hashable, Sequence

from network.engine import raw_text
from network.engine.case import tidy
from network.engine.raw_text import BadCase, Line, RawProblem, RawText, Record

MAX_BUS_NUMBER = 999_997
MAX_VALUE = 1e9
# Dividing by anything smaller could overflow.
MIN_VALUE = 1e-100
# The names of each record's first cells. One with a hyphen is not checked as a number.
BUS_CELLS = "- - BASKV IDE"
LOAD_CELLS = "- - STATUS AREA ZONE PL QL IP IQ YP YQ"
GENERATOR_CELLS = "- - PG QG QT QB VS IREG MBASE ZR ZX RT XT GTAP STAT RMPCT PT"
GENERATOR_CELLS_35 = GENERATOR_CELLS.replace("IREG", "IREG NREG")
BRANCH_CELLS_33 = "- - - R X B RATEA RATEB RATEC GI BI GJ BJ ST"
RATINGS = " ".join(f"RATE{number}" for number in range(1, 13))
BRANCH_CELLS = f"- - - R X B - {RATINGS} GI BI GJ BJ STAT"
SWITCH_CELLS = f"- - - X {RATINGS} STAT"
TRANSFORMER_CELLS = "- - - - CW CZ CM MAG1 MAG2 NMETR - STAT"
IMPEDANCE_CELLS = "R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1"
WINDING_CELLS = "WINDV NOMV ANG RATEA RATEB"
TWO_TERMINAL_CELLS = "- MDC RDC SETVL VSCHD"
VSC_CELLS = "- MDC RDC"
CONVERTER_CELLS = "- TYPE MODE DCSET"
CODES = {
    "IDE": range(1, 5),
    "STATUS": range(2),
    "ST": range(2),
    "STAT": range(5),
    "CW": range(1, 4),
    "CZ": range(1, 4),
    "MDC": range(3),
}


def generator_cells(version: int) -> list[str]:
    return (GENERATOR_CELLS_35 if version == 35 else GENERATOR_CELLS).split()


def check(raw: RawText) -> None:
    """Raises BadCase with every problem."""
    checker = _Checker(raw)
    checker.check_all()
    if checker.problems:
        raise BadCase(checker.problems)


class _Checker:
    def __init__(self, raw: RawText) -> None:
        self.raw = raw
        self.problems: list[RawProblem] = []
        self.first_lines: dict[Hashable, int] = {}
        self.buses: set[int] = set()

    def report(self, line: Line, message: str) -> None:
        self.problems.append(RawProblem(line.number, message))

    def check_all(self) -> None:
        raw = self.raw
        if self.numbers(raw.header, ["-", "SBASE"]).get("SBASE", 100) <= 0:
            self.report(raw.header, "The MVA base must be above zero.")
        for (line,) in raw.records[raw_text.BUS]:
            self.bus(line)
        for (line,) in raw.records[raw_text.LOAD]:
            self.load(line)
        for (line,) in raw.records[raw_text.GENERATOR]:
            self.unit(line)
        for (line,) in raw.records[raw_text.BRANCH]:
            name = self.circuit(line, bus_count=2, circuit=line.cell(2, "1"))
            names = BRANCH_CELLS_33 if raw.version == 33 else BRANCH_CELLS
            self.on_or_off(line, self.reactance(line, name, names.split(), "X"))
        for (line,) in raw.records[raw_text.SWITCH]:
            self.circuit(line, bus_count=2, circuit=line.cell(2, "1"))
            self.numbers(line, SWITCH_CELLS.split())
        for record in raw.records[raw_text.TRANSFORMER]:
            self.transformer(record)
        for record in raw.records[raw_text.TWO_TERMINAL_DC]:
            self.dc_line(record, TWO_TERMINAL_CELLS, "-")
        for record in raw.records[raw_text.VSC_DC]:
            self.dc_line(record, VSC_CELLS, CONVERTER_CELLS)
        if not self.buses:
            self.problems.append(RawProblem(None, "The case has no buses."))
        elif not any(
            raw.records[each] for each in (raw_text.BRANCH, raw_text.SWITCH, raw_text.TRANSFORMER)
        ):
            self.problems.append(RawProblem(None, "The case has no lines or transformers."))

    def numbers(self, line: Line, names: Sequence[str]) -> dict[str, float]:
        """The cells that are given and can be read."""
        values = {}
        for name, written in zip(names, line.cells, strict=False):
            if name == "-" or not written:
                continue
            try:
                value = float(written) if written.isascii() and "_" not in written else math.nan
            except ValueError:
                value = math.nan
            if not abs(value) < MAX_VALUE:
                self.report(line, f"{name} must be a number, not {written[:40]}.")
            elif 0 < abs(value) < MIN_VALUE:
                self.report(line, f"{name} is {written[:40]}, which is too small to compute with.")
            elif name in CODES and value not in CODES[name]:
                allowed = f"{CODES[name].start} to {CODES[name].stop - 1}"
                self.report(line, f"{name} must be a whole number from {allowed}, not {written}.")
            elif name.startswith("RATE") and value < 0:
                self.report(line, f"{name} is {written}, but a rating cannot be negative.")
            else:
                values[name] = value
        return values

    def once(self, line: Line, key: Hashable, subject: str) -> None:
        first = self.first_lines.setdefault(key, line.number)
        if first != line.number:
            self.report(line, f"{subject} is given twice. It is also on line {first:,}.")

    def bus_number(self, line: Line, place: int) -> int | None:
        """A minus sign marks a branch's metered end."""
        written = line.cell(place).removeprefix("-")
        is_whole = written.isascii() and written.isdecimal() and len(written) < 10
        if is_whole and 0 < int(written) <= MAX_BUS_NUMBER:
            return int(written)
        self.report(line, f"{line.cell(place)[:40]!r} is not a bus number from 1 to 999997.")
        return None

    def known_bus(self, line: Line, place: int) -> int:
        number = self.bus_number(line, place)
        if number and number not in self.buses:
            self.report(line, f"Bus {number} is not in the bus data.")
        return number or -line.number

    def bus(self, line: Line) -> None:
        self.numbers(line, BUS_CELLS.split())
        if number := self.bus_number(line, 0):
            self.once(line, number, f"Bus {number}")
            self.buses.add(number)

    def at_bus(self, line: Line, noun: str, names: Sequence[str]) -> dict[str, float]:
        name = f"{self.known_bus(line, 0)}-{line.cell(1, '1')}"
        self.once(line, (noun, tidy(name)), f"{noun} {name}")
        return self.numbers(line, names)

    def load(self, line: Line) -> None:
        names = LOAD_CELLS.split()
        self.at_bus(line, "Load", names)
        if len(line.cells) <= names.index("PL"):
            self.report(line, "This Load record is cut short: it stops before its MW (PL).")

    def unit(self, line: Line) -> None:
        values = self.at_bus(line, "Unit", generator_cells(self.raw.version))
        self.on_or_off(line, values)
        if values.get("STAT", 1) and values.get("PT", 0) < 0 < values.get("PG", 0):
            self.report(line, "This unit makes power (PG), but its maximum (PT) is negative.")

    def on_or_off(self, line: Line, values: dict[str, float]) -> None:
        """Only transformers and switching devices have other statuses."""
        if values.get("STAT", 1) > 1:
            self.report(line, f"STAT must be 0 or 1, not {values['STAT']:g}.")

    def circuit(self, line: Line, *, bus_count: int, circuit: str) -> str:
        buses = [self.known_bus(line, place) for place in range(bus_count)]
        name = "-".join([*(line.cell(n).removeprefix("-") for n in range(bus_count)), circuit])
        if len(set(buses)) < bus_count and min(buses) > 0:
            self.report(line, f"{name} joins a bus to itself.")
        self.once(line, (frozenset(buses), tidy(circuit)), f"Circuit {name}")
        return name

    def reactance(
        self, line: Line, name: str, names: Sequence[str], *reactances: str
    ) -> dict[str, float]:
        values = self.numbers(line, names)
        for each in reactances:
            if not line.cell(names.index(each)) or abs(values.get(each, 1)) < 1 / MAX_VALUE:
                self.report(
                    line,
                    f"{name} has no reactance ({each} = 0), so its flow cannot be computed. "
                    "Give a bus tie a small one, such as 0.0001.",
                )
        return values

    def transformer(self, record: Record) -> None:
        first, impedances, *windings = record
        name = self.circuit(first, bus_count=len(windings), circuit=first.cell(3, "1"))
        self.numbers(first, TRANSFORMER_CELLS.split())
        pairs = ("X1-2", "X2-3", "X3-1") if len(windings) == 3 else ("X1-2",)
        self.reactance(impedances, name, IMPEDANCE_CELLS.split(), *pairs)
        for winding in windings:
            if self.numbers(winding, WINDING_CELLS.split()).get("WINDV", 1) <= 0:
                self.report(winding, f"A winding of {name} has a ratio (WINDV) of zero or less.")

    def dc_line(self, record: Record, names: str, converter_names: str) -> None:
        first, *converters = record
        if not first.cell(0):
            self.report(first, "A DC line needs a name.")
        self.once(first, ("DC", tidy(first.cell(0))), f"DC line {first.cell(0)}")
        self.numbers(first, names.split())
        for converter in converters:
            self.numbers(converter, converter_names.split())
        ends = {self.known_bus(converter, 0) for converter in converters}
        if len(ends) == 1:
            self.report(first, f"DC line {first.cell(0)} joins a bus to itself.")
