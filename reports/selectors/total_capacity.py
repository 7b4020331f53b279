"""TOTCAP for a Peak Load Season, term by term and unit by unit (3.2.6.2.2)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from accounts.models import User
from core import market_time
from core.errors import Problems
from core.tables.data import DataTable
from registry.models import Registration
from registry.models.capacity import Figure
from registry.permissions import READ_CAPACITY
from registry.rules import total_capacity as rules
from registry.selectors import capacity
from reports.selectors import emergency_imports
from reports.selectors.definition import Option, Report, Result
from reports.selectors.peak_history import OF_TERM, YEARS, History, peak_history

WHOLE_TERMS = {"HYDROCAP": (Figure.HYDRO,), "PUNCAP": (Figure.PUN, Figure.PUN_ADJUSTMENT)}
TIES = {"DCTIECAP": Figure.DC_TIE, "PLANDCTIECAP": Figure.PLANNED_TIE}
DEDUCTIONS = {
    "LTOUTAGE": Figure.LONG_OUTAGE,
    "UNSWITCH": Figure.UNSWITCH,
    "RETCAP": Figure.RETIRING,
}


class Line(NamedTuple):
    """`counted` is None where a figure that it needs is missing."""

    term: str
    subject: str
    county: str
    basis: str
    installed: Decimal
    counted: Decimal | None


def _scaled(
    term: str,
    subject: str,
    mw: Decimal,
    percentage: str | None,
    known: dict[str, Decimal],
    county: str = "",
) -> Line:
    """A line that counts its MW whole, or at the peak percentage of that name."""
    if not percentage:
        return Line(term, subject, county, "", mw, mw)
    counted = mw * known[percentage] / 100 if percentage in known else None
    return Line(term, subject, county, Figure(percentage).label, mw, counted)


def _lines(
    season: str,
    year: int,
    known: dict[str, Decimal],
    entered: dict[str, dict[str, Decimal]],
    history: History,
) -> Iterator[Line]:
    by = rules.counted_by(season, year)
    terms = set()
    units = {unit.code: unit for unit in Registration.objects.in_force(by).order_by("code")}
    for unit in units.values():
        if term := rules.term_of(unit, by):
            terms.add(term)
            rating = unit.seasonal_hsl(by)
            if term in rules.TERMS and term not in WHOLE_TERMS:
                percentage = rules.percentage_for(unit)
                yield _scaled(term, unit.code, rating, percentage, known, unit.county)
            else:
                yield Line(term, unit.code, unit.county, "", rating, Decimal(0))
    for term, names in WHOLE_TERMS.items():
        for name in names:
            if name in known or (term in terms and name == names[0]):
                yield Line(term, "All together", "", name.label, Decimal(0), known.get(name))
    for term, name in TIES.items():
        for tie, mw in entered[name].items():
            yield _scaled(term, tie, mw, Figure.DC_TIE_PERCENT, known)
    yield from _deductions(units, by, known, entered, history)


def _deductions(
    units: dict[str, Registration],
    by: date,
    known: dict[str, Decimal],
    entered: dict[str, dict[str, Decimal]],
    history: History,
) -> Iterator[Line]:
    """No unit loses more than it added, nor the same MW under two terms."""
    taken: dict[str, Decimal] = defaultdict(Decimal)
    for term, name in DEDUCTIONS.items():
        for code, entered_mw in entered[name].items():
            mw = entered_mw
            percentage = None
            if unit := units.get(code):
                added_under = rules.term_of(unit, by)
                if added_under not in rules.TERMS:
                    continue
                mw = min(mw, unit.seasonal_hsl(by))
                percentage = rules.percentage_for(unit)
                # Its part of PUNCAP or HYDROCAP is its peak average, and not its rating.
                if figure := history.figures.get(OF_TERM.get(added_under, "")):
                    mw = min(mw, round(figure.parts.get(code, Decimal(0)), 6))
                    percentage = None
            mw = max(mw - taken[code], Decimal(0))
            taken[code] += mw
            yield _scaled(term, code, Decimal(0) - mw, percentage, known)


def produce(season: str, year: int, *, user: User, now: datetime) -> Result:
    season = season.lower()
    problems = Problems()
    if season not in ("summer", "winter"):
        problems.add("season", "Give summer or winter.")
    if not 2011 <= year <= 2098:
        problems.add("year", "Give a year from 2011 to 2098.")
    problems.raise_if_any()
    entered = capacity.in_force(season, year)
    known = {name: values[""] for name, values in entered.items() if "" in values}
    origins = dict.fromkeys(known, "Entered")
    history = peak_history(season, year)
    for name, figure in history.figures.items():
        known[name] = figure.value
        origins[name] = f"The 20 peak hours of {', '.join(map(str, figure.years))}"
    if imports := emergency_imports.peak_percent(season, year):
        known[Figure.DC_TIE_PERCENT] = imports[0]
        origins[Figure.DC_TIE_PERCENT] = f"The EEAs of {imports[1]}"
    lines = list(_lines(season, year, known, entered, history))

    def total(name: str, some: list[Line]) -> list[Any]:
        counted = [each.counted for each in some if each.counted is not None]
        mw = round(sum(counted, Decimal(0)), 1) if len(counted) == len(some) else None
        return [
            name,
            sum(bool(each.subject != "All together") for each in some),
            sum((each.installed for each in some), Decimal(0)),
            mw,
        ]

    rows = [
        total(term, [each for each in lines if each.term == term])
        for term in (*rules.TERMS, rules.STORAGE, rules.UNLIKELY)
    ]
    rows.insert(
        len(rules.TERMS), total("TOTCAP", [each for each in lines if each.term in rules.TERMS])
    )
    sources = [
        [Figure(name).label, known.get(name), origins.get(name, "Missing")]
        for name in (*YEARS, Figure.DC_TIE_PERCENT)
    ]
    notes = [
        f"Units as registered for {rules.counted_by(season, year)}. IGRs, Loads and "
        "Settlement Only Generators outside a Private Use Network are left out.",
        *history.notes,
    ]
    if lacking := sorted({each.basis for each in lines if each.counted is None}):
        notes.append(
            "There is no total until these are entered under Capacity figures: "
            f"{'; '.join(lacking)}."
        )
    order = {row[0]: n for n, row in enumerate(rows)}
    return Result(
        [
            DataTable("Total capacity", ["Term", "Units", "Installed, MW", "Counted, MW"], rows),
            DataTable("Peak figures", ["Figure", "Value", "From"], sources),
            DataTable(
                "The units behind each term",
                ["Term", "Unit", "County", "Scaled by", "Installed, MW", "Counted, MW"],
                sorted(lines, key=lambda each: order[each.term]),
            ),
        ],
        notes,
    )


REPORT = Report(
    "total-capacity",
    "Total capacity",
    "3.2.6.2.2",
    "The capacity expected in a Peak Load Season. "
    "A winter belongs to the year in which it starts (3.2.6.2.2).",
    [
        Option("season", "code", lambda now: "summer", "summer or winter", ("summer", "winter")),
        Option(
            "year",
            "number",
            lambda now: market_time.operating_day(now).year + 1,
            "next year by default",
        ),
    ],
    produce,
    READ_CAPACITY,
)
