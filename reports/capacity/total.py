"""TOTCAP for a Peak Load Season, term by term and unit by unit (3.2.6.2.2)."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from accounts.models import User
from core import market_time
from core.errors import Problems
from core.tables.data import Table
from registry.capacity import figures
from registry.models import Registration
from registry.models.capacity import Figure
from registry.permissions import READ_CAPACITY
from registry.rules import total_capacity as rules
from reports.capacity import emergency_imports
from reports.capacity.history import YEARS, from_history
from reports.definition import Option, Report, Result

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


def _lines(
    season: str, year: int, known: dict[str, Decimal], entered: dict[str, dict[str, Decimal]]
) -> Iterator[Line]:
    def part(mw: Decimal, name: str | None) -> tuple[str, Decimal, Decimal | None]:
        if not name:
            return "", mw, mw
        return Figure(name).label, mw, mw * known[name] / 100 if name in known else None

    by, terms = rules.counted_by(season, year), set()
    units = {unit.code: unit for unit in Registration.objects.in_force(by).order_by("code")}
    for unit in units.values():
        if term := rules.term_of(unit, by):
            terms.add(term)
            rating = unit.seasonal_hsl(by)
            is_counted = term in rules.TERMS and term not in WHOLE_TERMS
            yield Line(
                term,
                unit.code,
                unit.county,
                *(
                    part(rating, rules.percentage_for(unit))
                    if is_counted
                    else ("", rating, Decimal(0))
                ),
            )
    for term, names in WHOLE_TERMS.items():
        for name in names:
            if name in known or (term in terms and name == names[0]):
                yield Line(term, "All together", "", name.label, Decimal(0), known.get(name))
    for term, name in TIES.items():
        yield from (
            Line(term, tie, "", *part(mw, Figure.DC_TIE_PERCENT))
            for tie, mw in entered[name].items()
        )
    for term, name in DEDUCTIONS.items():
        for code, mw in entered[name].items():
            # What was never added is not taken away.
            if code not in units or rules.term_of(units[code], by) in rules.TERMS:
                yield Line(
                    term,
                    code,
                    "",
                    *part(-mw, rules.percentage_for(units[code]) if code in units else None),
                )


def produce(season: str, year: int, *, user: User, now: datetime) -> Result:
    season, problems = season.lower(), Problems()
    if season not in ("summer", "winter"):
        problems.add("season", "Give summer or winter.")
    if not 2011 <= year <= 2098:
        problems.add("year", "Give a year from 2011 to 2098.")
    problems.raise_if_any()
    entered = figures.in_force(season, year)
    known = {name: values[""] for name, values in entered.items() if "" in values}
    origins = dict.fromkeys(known, "Entered")
    for name, (value, years) in from_history(season, year).items():
        known[name], origins[name] = value, f"The 20 peak hours of {', '.join(map(str, years))}"
    if imports := emergency_imports.peak_percent(season, year):
        known[Figure.DC_TIE_PERCENT] = imports[0]
        origins[Figure.DC_TIE_PERCENT] = f"The EEAs of {imports[1]}"
    lines = list(_lines(season, year, known, entered))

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
        "Settlement Only Generators outside a Private Use Network are left out."
    ]
    if lacking := sorted({each.basis for each in lines if each.counted is None}):
        notes.append(
            "There is no total until these are entered under Capacity figures: "
            f"{'; '.join(lacking)}."
        )
    order = {row[0]: n for n, row in enumerate(rows)}
    return Result(
        [
            Table("Total capacity", ["Term", "Units", "Installed, MW", "Counted, MW"], rows),
            Table("Peak figures", ["Figure", "Value", "From"], sources),
            Table(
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
