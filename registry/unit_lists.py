"""ERCOT's unit lists, as in its SARA, MORA and CDR workbooks.

A heading row says what the units under it are. Subtotals and notes stand between them.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from core import text
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.reader import Record, Table
from registry import migration
from registry.capacity import figures
from registry.layouts import fuel
from registry.models.capacity import Figure
from registry.models.fields import MOST_MW
from registry.permissions import REVIEW
from registry.points import ensure_point
from registry.rules.terms import ForecastZone, Fuel, Kind, Service

SEASON_WORDS = {
    "winter": "winter|december|january|february",
    "spring": "spring|march|april|may",
    "summer": "summer|june|july|august|september",
    "fall": "fall|october|november",
}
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
SUFFIX = re.compile(r"_(UNAVAIL|M|RET)$")


@dataclass(frozen=True)
class Edition:
    season: str | None
    year: int | None


def _edition(table: Table, part: int, load: Load) -> Edition:
    """From the MW column's heading, or else from the titles around it."""
    clues = [table.heading(part, "mw"), *table.titles(part), load.upload.name]
    spaced = [re.sub(r"(?<=[a-z])(?=[A-Z\d])|_", " ", clue).lower() for clue in clues]
    seasons = (
        name
        for clue in spaced
        for name, words in SEASON_WORDS.items()
        if re.search(rf"\b({words})\b", clue)
    )
    years = (int(found[1]) for clue in spaced if (found := re.search(r"\b(20\d\d)\b", clue)))
    return Edition(next(seasons, None), next(years, None))


def _under_headings(table: Table) -> Iterator[tuple[str, Record]]:
    heading = ""
    for record in table.records():
        row = record.values
        if row["mw"] is None and row.get("installed") is None and not row["fuel"]:
            heading = (row["name"] or heading).lower()
        else:
            yield heading, record


def load_units(table: Table, load: Load) -> Outcome:
    outcome, left_out, units = Outcome("Resource"), Counter[str](), []
    editions: dict[int, Edition] = {}
    entered: dict[tuple[Edition, Figure, str], Decimal] = {}
    for heading, record in _under_headings(table):
        row, part = record.values, record.place.part
        edition = editions[part] = editions.get(part) or _edition(table, part, load)
        code, mw = (
            (row["code"] or "").upper(),
            row["installed"] if row["mw"] is None and "installed" in row else row["mw"],
        )
        if (
            not row["fuel"]
            or not (row["county"] or row.get("zone") or row.get("year"))
            or row["county"] == "%"
        ):
            if code in SUMMARY_ROWS and mw is not None:
                entered[edition, SUMMARY_ROWS[code], ""] = mw
        elif "inactive" in heading:
            left_out["inactive projects"] += 1
        elif mw is None:
            table.problem(record.place, "mw", "A value is required.")
        elif mw < 0 or (code.endswith("_UNAVAIL") and "retir" not in heading):
            name = (
                Figure.UNSWITCH
                if "switch" in heading
                else Figure.RETIRING
                if "retir" in heading
                else Figure.LONG_OUTAGE
            )
            entered[edition, name, SUFFIX.sub("", code)[:64]] = abs(mw)
        elif code.startswith("DC_") or re.search(r"\bties?\b", heading):
            entered[
                edition,
                Figure.PLANNED_TIE if "planned" in heading else Figure.DC_TIE,
                (code or row["name"])[:64],
            ] = mw
        else:
            try:
                units.append(Record(record.place, _unit(row, mw, heading, edition)))
            except ValueError as error:
                table.problem(
                    record.place, "fuel" if "one of" in str(error) else "code", str(error)
                )
    units = _one_each(table, units, left_out)
    with migration.Migration({each.values["code"] for each in units}, load) as market:
        for record in units:
            shape = _for_known if record.values["code"] in market.known else _for_new
            with table.reporting(record.place):
                outcome.counts[market.add(shape(record.values))] += 1
    for (edition, name, subject), value in entered.items():
        if edition.season in ("summer", "winter"):
            figures.load(name, subject, edition.season, edition.year, value, load)
        else:
            left_out["figures that are for neither summer nor winter"] += 1
        if subject.startswith("DC_"):
            ensure_point(subject)
    seasons = ", ".join(sorted({each.season for each in editions.values() if each.season}))
    outcome.notes.append(
        f"Its ratings are for {seasons}."
        if seasons
        else "It names no season, so its MW are taken as capacities."
    )
    outcome.notes += [f"Left out: {text.number(count)} {what}." for what, count in left_out.items()]
    return outcome


def _one_each(table: Table, units: list[Record], left_out: Counter[str]) -> list[Record]:
    """A unit that is operating may also be listed as an upgrade, or as mothballed for a season."""
    operating = {
        each.values["code"] for each in units if each.values["service"] == Service.OPERATING
    }
    kept = [
        each
        for each in units
        if each.values["service"] == Service.OPERATING or each.values["code"] not in operating
    ]
    left_out += Counter({"second listings of operating units": len(units) - len(kept)})
    return table.distinct(kept, "code", lambda row: row["code"])


def _unit(row: dict[str, Any], mw: Decimal, heading: str, edition: Edition) -> dict[str, Any]:
    states = {"planned": Service.PLANNED, "mothball": Service.MOTHBALLED, "retir": Service.RETIRED}
    service = next(
        (
            state
            for word, state in states.items()
            if word in heading and not heading.startswith("operational")
        ),
        Service.OPERATING,
    )
    # A project has no unit code until it is built, and several may share a project code.
    code = (
        row["code"]
        or re.sub(r"\W+", "_", f"{row.get('project') or ''} {row['name']}").strip("_")[:64]
    )
    code = cells.unit_code(code if service == Service.OPERATING else SUFFIX.sub("", code.upper()))
    if max(mw, row.get("installed") or 0) > MOST_MW:
        raise ValueError(f"{code} is over {MOST_MW:,} MW.")
    values = {
        "code": code,
        "name": (row["name"] or "")[:200],
        "fuel": fuel(row["fuel"]),
        "county": (row["county"] or "").title()[:64],
        "service": service,
    }
    values |= {
        "installed": row.get("installed"),
        "mw": mw,
        "is_small": "settlement only" in heading and mw <= 10,
    }
    if edition.season and (mw or service != Service.PLANNED):
        values[f"{edition.season}_hsl_mw"] = mw
    if (zone := (row.get("zone") or "").title()) in list(ForecastZone):
        values["forecast_zone"] = zone
    if "switch" in heading:
        values["is_switchable"] = True
    if service == Service.PLANNED and (year := re.search(r"20\d\d", row.get("year") or "")):
        # The list gives only the year. MW for the season mean that it is expected by then.
        month, day = (
            (12, 31) if not mw else (12, 1) if edition.season in ("fall", "winter") else (7, 1)
        )
        values["in_service_on"] = date(int(year[0]), month, day)
    return values


def _for_known(values: dict[str, Any]) -> dict[str, Any]:
    """Its class stays, and so does its capacity unless the list gives the installed one."""
    details = {
        name: value for name, value in values.items() if name not in ("installed", "mw", "is_small")
    }
    return details | ({"capacity_mw": values["installed"]} if values["installed"] else {})


def _for_new(values: dict[str, Any]) -> dict[str, Any]:
    kind = (
        Kind.SODG
        if values["is_small"]
        else Kind.STORAGE
        if values["fuel"] == Fuel.BATTERY
        else Kind.GENERATION
    )
    return {"capacity_mw": values["mw"], "kind": kind} | _for_known(values)


MEGAWATTS, WORDS = Number(6, -1_000_000, 1_000_000), cells.text(5000)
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
            blank=True,
            patterns=[r"(?!.*(installed|nameplate)).*(capacity|rating|mw).*", "installed.*"],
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
