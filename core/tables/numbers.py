"""Reads a column of decimal numbers into scaled integers, without passing through a float."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

import polars as pl

from core import text

# Text that makes sense with only one of the two decimal marks.
PROVES_POINT = r"\.(\d{0,2}|\d{4,})(\D|$)|(^|[^\d.,])(0|\d{4,})?\.\d|,\d{3}\.\d"
PROVES_COMMA = r",(\d{1,2}|\d{4,})([^\d,.]|$)|(^|[^\d.,])(0|\d{4,})?,\d|\.\d{3},\d"
SPACES = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "’": " ", "'": " "})


@dataclass(frozen=True)
class Number:
    """A decimal from `least` to `most`, kept to so many places, with halves away from zero."""

    places: int
    least: int
    most: int

    def read_plain(self, cells: pl.Series) -> pl.Series:
        """The common case, at speed. Whatever needs more thought is left null, for `read`."""
        cell = pl.col("cell")
        is_plain = cell.str.contains(r"^-?[0-9]{1,9}(\.[0-9]+)?$")
        # One place more than is kept decides the rounding.
        point = cell.str.find(".", literal=True).cast(pl.Int64).fill_null(10)
        finer = (
            pl.when(is_plain)
            .then(cell.str.head(point + self.places + 2))
            .cast(pl.Decimal(18, self.places + 1))
        )
        tenths = cells.to_frame("cell").select(finer.to_physical().cast(pl.Int64)).to_series()
        units = (tenths.abs() + 5) // 10 * tenths.sign()
        in_range = units.is_between(self.least * 10**self.places, self.most * 10**self.places)
        return pl.select(pl.when(in_range).then(units)).to_series()

    def read(self, cell: str, mark: str | None) -> int:
        """`mark` is the sheet's decimal mark, or None if nothing in the sheet tells."""
        written = cell.translate(SPACES).replace("$", "").strip()
        if written.startswith("(") and written.endswith(")"):
            written = "-" + written[1:-1]
        if mark is None and re.fullmatch(r"[-+]?\d{1,3}[.,]\d{3}", written):
            raise ValueError(
                f"{cell!r} could hold a decimal mark or a thousands separator, and nothing else "
                "in the file tells which. Remove the separator, or add a decimal place."
            )
        point = mark or "."
        group = "[, ]" if point == "." else "[. ]"
        digits = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{3}})+)?([{point}]\d*)?([eE][-+]?\d{{1,2}})?"
        if not re.fullmatch(rf"[-+]?(?=[{point}]?\d){digits}", written, re.ASCII):
            raise ValueError(f"{cell!r} is not a number.")
        value = Decimal(re.sub(group, "", written).replace(",", "."))
        if not self.least <= value <= self.most:
            limits = f"{text.number(self.least)} to {text.number(self.most)}"
            raise ValueError(f"{cell} is outside {limits}.")
        return int(value.scaleb(self.places).to_integral_value(ROUND_HALF_UP))


def decimal_mark(cells: pl.Series, delimiter: str) -> str | None:
    """The decimal mark that most of these cells prove, or else the one the delimiter implies."""
    if delimiter != ";" and not cells.str.contains(",", literal=True).any():
        return "."
    points = cells.str.contains(PROVES_POINT).sum()
    commas = cells.str.contains(PROVES_COMMA).sum()
    if points or commas:
        return "," if commas > points else "."
    return None if delimiter == ";" else "."
