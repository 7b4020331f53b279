"""ERCOT's unit lists, as in its SARA, MORA and CDR workbooks.

A heading row says what the units under it are. Subtotals and notes stand between them.
"""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from core import market_time
from core.market_time import Season
from core.tables import cells, notes
from core.tables.layout import Column, FileContext, Layout, Outcome
from core.tables.numbers import Number
from core.tables.problems import refuse
from core.tables.reader import FileTable, Record
from registry.layouts.resources import FUEL_WORDS
from registry.models.capacity import Figure
from registry.models.fields import MAX_MW
from registry.permissions import REVIEW
from registry.rules.terms import ForecastZone, Fuel, Kind, Service
from registry.services import capacity, migration
from registry.services.points import ensure_point

MONTHS = [name.lower() for name in calendar.month_name[1:]]
# "May" is a month only beside a year.
PERIOD = re.compile(
    rf"\b(winter|spring|summer|fall|{'|'.join(each for each in MONTHS if each != 'may')})\b"
    rf"|\b({'|'.join(each[:3] for each in MONTHS)})t?\W*(?:20)?\d\d\b"
    r"|\b20\d\d-(0[1-9]|1[0-2])\b"
)
# Total capacity's summer runs through September (3.2.6.2.2), though that month's HSL is the fall's.
SEPTEMBER = 9
SUMMARY_ROWS = {
    "WIND_PEAK_PCT_C": Figure.WIND_COASTAL,
    "WIND_PEAK_PCT_P": Figure.WIND_PANHANDLE,
    "WIND_PEAK_PCT_O": Figure.WIND_OTHER,
    "SOLAR_PEAK_PCT": Figure.SOLAR,
    "DCTIE_PEAK_PCT": Figure.DC_TIE_PERCENT,
    "HYDRO_CAP_CONT": Figure.HYDRO,
    "PUN_CAP_CONT": Figure.PUN,
    "PUN_CAP_ADJUST": Figure.PUN_ADJUSTMENT,
}
FUELS = {cells.squash(word): meaning for word, meaning in FUEL_WORDS.items()}
# A released name. `_edition` reads only its keys, and takes a month's season from the calendar.
SEASON_WORDS = {
    "winter": "winter|december|january|february",
    "spring": "spring|march|april|may",
    "summer": "summer|june|july|august|september",
    "fall": "fall|october|november",
}
SEASON = re.compile(rf"\b({'|'.join(SEASON_WORDS)})\b")
SERVICE_WORDS = {
    "planned": Service.PLANNED,
    "mothball": Service.MOTHBALLED,
    "retir": Service.RETIRED,
}
UNUSABLE_CODE = "Left out, as no Resource can have such a code"
SUFFIX = re.compile(r"_(UNAVAIL|M|RET)$")


@dataclass(frozen=True)
class Edition:
    """The season of a list's ratings, and the year. A monthly list has its month too."""

    season: str | None
    year: int | None
    month: int | None = None

    @property
    def capacity_season(self) -> str | None:
        return "summer" if self.month == SEPTEMBER else self.season


def _edition(table: FileTable, part: int) -> Edition:
    """The edition that the MW column's heading names, or else its titles, or the file's name."""
    clues = [table.heading(part, "mw"), *table.titles(part), table.part(part).name]
    spaced = [re.sub(r"(?<=[a-z])(?=[A-Z\d])|_", " ", clue).lower() for clue in clues]
    years = (int(match[1]) for clue in spaced if (match := re.search(r"\b(20\d\d)\b", clue)))
    year = next(years, None)
    # A month in a title may be that of the release, so a season's name outranks it.
    found = [PERIOD.search(spaced[0]), *map(SEASON.search, spaced), *map(PERIOD.search, spaced)]
    period = next(filter(None, found), None)
    if period is None:
        return Edition(None, year)
    word = period[1] or period[2] or MONTHS[int(period[3]) - 1]
    if word in set(Season):
        return Edition(word, year)
    month = [each[:3] for each in MONTHS].index(word[:3]) + 1
    season = market_time.season(date(2000, month, 1))
    if year and month <= 2:
        year -= 1  # A winter goes by the year of its December.
    return Edition(season.value, year, month)


def _under_headings(table: FileTable) -> Iterator[tuple[str, Record]]:
    heading = ""
    for record in table.records():
        row = record.values
        row.setdefault("mw", None)
        row.setdefault("installed", None)
        if row["mw"] is None and row["installed"] is None and not row["fuel"]:
            heading = (row["name"] or heading).lower()
        else:
            yield heading, record


def load_units(table: FileTable, load: FileContext) -> Outcome:
    rows = list(_under_headings(table))
    if not rows and not table.has_problems:
        refuse(table.part(0).name, "This unit list has no rows of units.")
    if rows and all(each.values["mw"] is each.values["installed"] is None for _, each in rows):
        refuse(table.part(0).name, "This unit list gives no MW. It needs a rating or a capacity.")
    edition = _edition(table, 0)
    units = []
    entered: dict[tuple[Figure, str], Decimal] = {}
    for heading, record in rows:
        row = record.values
        code = (row["code"] or "").upper()
        if not _is_unit(row):
            if code in SUMMARY_ROWS and row["mw"] is not None:
                entered[SUMMARY_ROWS[code], ""] = row["mw"]
        elif "inactive" in heading:
            table.note("Left out, as inactive projects", rows=1)
        elif row["mw"] is None and row["installed"] is None:
            table.note("Left out, as they give no MW", rows=1, names=[code or row["name"]])
        elif figure := _figure(row, heading):
            _, subject = figure
            if row["mw"] is None:
                table.note("Left out, as they give no rating", rows=1, names=[subject])
            else:
                entered[figure] = abs(row["mw"])
        elif row["code"] and not cells.CODE.fullmatch(cells.registry_spelling(code)):
            table.note(UNUSABLE_CODE, rows=1, names=[code])
        else:
            try:
                units.append(Record(record.place, _unit(table, row, heading, edition)))
            except ValueError as error:
                table.problem(record.place, "code", str(error))
    outcome = _register(table, _one_each(table, units), load)
    for (name, subject), value in entered.items():
        if edition.capacity_season in ("summer", "winter"):
            capacity.load(name, subject, edition.capacity_season, edition.year, value, load)
        else:
            table.note("Left out, as figures for neither summer nor winter", rows=1)
        if subject.startswith("DC_"):
            ensure_point(subject)
    if not any(record.values["mw"] is not None for _, record in rows):
        outcome.notes.append("It gives no seasonal ratings, so none were stored.")
    elif edition.season:
        outcome.notes.append(f"Its ratings are for {edition.season}.")
    else:
        outcome.notes.append("It names no season, so its MW are not stored as seasonal ratings.")
    return outcome


def _is_unit(row: dict[str, Any]) -> bool:
    """Whether the row is a unit. Subtotals and percentages have no fuel, or no place."""
    has_place = row["county"] or row.get("zone") or row.get("year")
    return bool(row["fuel"] and has_place and row["county"] != "%")


def _figure(row: dict[str, Any], heading: str) -> tuple[Figure, str] | None:
    """The capacity figure and its subject, for a row that is a deduction or a DC Tie."""
    code = (row["code"] or "").upper()
    is_negative = min(row["mw"] or 0, row["installed"] or 0) < 0
    if is_negative or (code.endswith("_UNAVAIL") and "retir" not in heading):
        names = {"switch": Figure.UNSWITCH, "retir": Figure.RETIRING}
        name = next((each for word, each in names.items() if word in heading), Figure.LONG_OUTAGE)
        return name, SUFFIX.sub("", code)[:64]
    if code.startswith("DC_") or re.search(r"\bties?\b", heading):
        name = Figure.PLANNED_TIE if "planned" in heading else Figure.DC_TIE
        return name, (code or row["name"])[:64]
    return None


def _register(table: FileTable, units: list[Record], load: FileContext) -> Outcome:
    outcome = Outcome("Resource")
    with migration.Migration({each.values["code"] for each in units}, load) as market:
        for record in units:
            values = record.values
            is_known = values["code"] in market.known
            if not is_known and load.upload.skip_unknown and not load.upload.register_missing:
                table.note(notes.UNREGISTERED, rows=1, names=[values["code"]])
                continue
            if not is_known and not values["installed"]:
                note = "With no installed capacity, a new unit's capacity is its rating"
                table.note(note, rows=1, names=[values["code"]])
            with table.reporting(record.place):
                result = market.add(_for_known(values) if is_known else _for_new(values))
                outcome.counts[result] += 1
    return outcome


def _one_each(table: FileTable, units: list[Record]) -> list[Record]:
    """One row for each unit. If it is listed again, as an upgrade say, its operating row wins."""
    kept: dict[str, Record] = {}
    for record in sorted(units, key=lambda each: each.values["service"] != Service.OPERATING):
        first = kept.setdefault(record.values["code"], record)
        if first.values != record.values:
            table.note("Left out, as second listings", rows=1, names=[record.values["code"]])
    return sorted(kept.values(), key=lambda each: each.place)


def _service_under(heading: str) -> Service:
    if not heading.startswith("operational"):
        for word, service in SERVICE_WORDS.items():
            if word in heading:
                return service
    return Service.OPERATING


def _expected_in_service(year: int, edition: Edition, *, has_rating: bool) -> date:
    """A day in the year, which is all that the list gives. A rating means by that season."""
    if not has_rating:
        return date(year, 12, 31)
    if edition.season in ("fall", "winter"):
        return date(year, 12, 1)
    return date(year, 7, 1)


def _unit(table: FileTable, row: dict[str, Any], heading: str, edition: Edition) -> dict[str, Any]:
    mw = row["mw"]
    largest_mw = max(mw or 0, row["installed"] or 0)
    service = _service_under(heading)
    # A project has no unit code until it is built, and several may share a project code.
    code = (
        row["code"]
        or re.sub(r"\W+", "_", f"{row.get('project') or ''} {row['name']}").strip("_")[:64]
    )
    code = cells.unit_code(code if service == Service.OPERATING else SUFFIX.sub("", code.upper()))
    if largest_mw > MAX_MW:
        raise ValueError(f"{code} is over {MAX_MW:,} MW.")
    values = {
        "code": code,
        "name": (row["name"] or "")[:200],
        "fuel": FUELS.get(cells.squash(row["fuel"])),
        "county": (row["county"] or "").title()[:64],
        "service": service,
        "installed": row["installed"],
        "mw": mw,
        "is_small": "settlement only" in heading and largest_mw <= 10,
    }
    if values["fuel"] is None:
        note = "These fuels are not listed, so a new unit's is Other and a registered one's stays"
        table.note(note, rows=1, names=[row["fuel"]])
        del values["fuel"]
    if mw is None:
        table.note("With no rating, only the installed capacity is stored", rows=1, names=[code])
    elif edition.season and (mw or service != Service.PLANNED):
        values[f"{edition.season}_hsl_mw"] = mw
    if (zone := (row.get("zone") or "").title()) in list(ForecastZone):
        values["forecast_zone"] = zone
    if "switch" in heading:
        values["is_switchable"] = True
    if service == Service.PLANNED and (year := re.search(r"20\d\d", row.get("year") or "")):
        values["in_service_on"] = _expected_in_service(int(year[0]), edition, has_rating=bool(mw))
    return values


def _for_known(values: dict[str, Any]) -> dict[str, Any]:
    """A registered unit's changes. Its class stays, and only an installed MW sets its capacity."""
    details = {
        name: value for name, value in values.items() if name not in ("installed", "mw", "is_small")
    }
    return details | ({"capacity_mw": values["installed"]} if values["installed"] else {})


def _for_new(values: dict[str, Any]) -> dict[str, Any]:
    kind = Kind.STORAGE if values.get("fuel") == Fuel.BATTERY else Kind.GENERATION
    if values["is_small"]:
        kind = Kind.SODG
    defaults = {"capacity_mw": values["mw"] or Decimal(0), "kind": kind, "fuel": Fuel.OTHER}
    return defaults | _for_known(values)


MEGAWATTS = Number(6, -1_000_000, 1_000_000)
WORDS = cells.text(5000)
UNIT_LIST = Layout(
    "ERCOT's unit list (SARA)",
    "Registers each unit with its seasonal rating, "
    "and keeps the list's percentages for total capacity.",
    [
        Column("name", WORDS, ["UNIT NAME"], blank=True),
        Column("code", WORDS, ["UNIT CODE"], blank=True),
        Column("county", WORDS, ["COUNTY"], blank=True),
        Column("fuel", WORDS, ["FUEL", "FUEL TYPE"], blank=True),
        Column(
            "mw",
            MEGAWATTS,
            ["CAPACITY (MW)"],
            optional=True,
            patterns=[
                r"(?!.*(installed|nameplate|mwh|factor)).*(capacity|rating|mw).*",
                r".*(mora|winter|spring|summer|fall).*",
                rf"({'|'.join(each[:3] for each in MONTHS)})[a-z]*\d+",
                r"20\d\d\d*",
            ],
        ),
        Column(
            "installed",
            MEGAWATTS,
            ["INSTALLED CAPACITY RATING"],
            optional=True,
            patterns=[".*(installed|nameplate).*"],
        ),
        Column(
            "project",
            WORDS,
            ["GENERATION INTERCONNECTION PROJECT CODE", "INR"],
            optional=True,
            patterns=[".*(interconnection|inr).*"],
        ),
        Column("zone", WORDS, ["ZONE"], optional=True),
        Column("year", WORDS, ["IN SERVICE"], optional=True, patterns=["inservice.*", "startyear"]),
    ],
    REVIEW,
    load_units,
)
