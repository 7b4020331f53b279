"""What wind, solar, hydro and Private Use Networks gave in past seasons' 20 peak Load hours."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from core import market_time
from core.exact import from_scaled
from metering.models import SeriesDay
from metering.packing.codec import GAP, Units
from metering.rules.determinants import COP, RTMG, status_codes
from metering.selectors.snapshot import Reading, Snapshot
from registry.models import Registration
from registry.models.capacity import Figure
from registry.rules import total_capacity as rules
from registry.rules.terms import LOADS, Service
from settlement.inputs.loads import day_of_load

YEARS = {
    "wind_coastal": 10,
    "wind_panhandle": 10,
    "wind_other": 10,
    "solar": 3,
    "hydro": 3,
    "pun": 3,
}
OF_TERM = {"HYDROCAP": "hydro", "PUNCAP": "pun"}
MAX_NAMED = 10
Hour = tuple[date, int]


def _peak_hours(snapshot: Snapshot, first: date, end: date) -> list[Hour]:
    """The season's 20 hours of highest Load, or none unless all of its Load is stored."""
    days = market_time.days(first, market_time.add_days(end, -1))
    stored = SeriesDay.objects.filter(
        operating_day__range=(days[0], days[-1]), series__determinant="RTAML"
    )
    if stored.order_by().values("operating_day").distinct().count() < len(days):
        return []
    hours = []
    for day in days:
        if not (load := day_of_load(snapshot, day)).is_complete:
            return []
        by_hour = np.sum(list(load.net.values()), axis=0).reshape(-1, 4).sum(axis=1)
        hours += [(total, day, n) for n, total in enumerate(by_hour.tolist())]
    return [(day, n) for _, day, n in sorted(hours, reverse=True)[: rules.PEAK_HOURS]]


@dataclass(frozen=True)
class UnitAverage:
    """One unit's average MW over a season's peak hours. `mw` is None if it has no data in them."""

    code: str
    group: str
    capacity_mw: Decimal
    mw: Decimal | None
    is_complete: bool


@dataclass(frozen=True)
class PeakFigure:
    """A percentage, or for hydro and Private Use Networks a sum of MW with each unit's part."""

    value: Decimal
    years: list[int]
    parts: dict[str, Decimal]


@dataclass(frozen=True)
class History:
    """The peak figures that stored data gives, by name, and notes on what that data lacks."""

    figures: dict[str, PeakFigure]
    notes: list[str]


def _group_of(version: Registration, first: date) -> str | None:
    term = None if version.kind in LOADS else rules.term_of(version, first)
    if term in ("WINDCAP", "SOLARCAP"):
        return rules.percentage_for(version)
    return OF_TERM.get(term or "")


def _megawatts(reading: Reading) -> Units:
    """The day by hour: a COP's HSL, or the MW of each metered interval. GAP stays GAP."""
    if reading.determinant == COP.name:
        status, hsl, *_ = reading.units.reshape(len(COP.fields), -1)
        return np.where(np.isin(status, status_codes("OUT")), 0, hsl)[:, None]
    energy = reading.units.reshape(-1, 4)
    return np.where(energy == GAP, GAP, 4 * energy)


def _averages(snapshot: Snapshot, hours: list[Hour], first: date) -> Iterator[UnitAverage]:
    """Each unit's average over as much of the peak hours as its data covers."""
    versions = {
        version.code: version for version in Registration.objects.in_force(first).order_by("code")
    }
    groups = {
        code: group for code, version in versions.items() if (group := _group_of(version, first))
    }
    seen: dict[str, list[int]] = defaultdict(list)
    for day in {day for day, _ in hours}:
        peaks = [hour for each, hour in hours if each == day]
        for reading in snapshot.read([RTMG.name, COP.name], day, subjects=groups):
            wanted = COP.name if groups[reading.subject] == "hydro" else RTMG.name
            if reading.determinant == wanted:
                values = _megawatts(reading)[peaks]
                seen[reading.subject] += values[values != GAP].tolist()
    for code, group in groups.items():
        known = seen[code]
        yield UnitAverage(
            code=code,
            group=group,
            capacity_mw=versions[code].capacity_mw,
            mw=from_scaled(sum(known), RTMG.places) / len(known) if known else None,
            is_complete=len(known) == len(hours) * (1 if group == "hydro" else 4),
        )


def _named(units: list[UnitAverage]) -> str:
    names = ", ".join(unit.code for unit in units[:MAX_NAMED])
    return names if len(units) <= MAX_NAMED else f"{names} and {len(units) - MAX_NAMED:,} more"


def _not_retired_by(day: date) -> set[str]:
    standing = Registration.objects.in_force(day).exclude(service=Service.RETIRED)
    return set(standing.values_list("code", flat=True))


def _figure(
    group: str, season: str, by_year: dict[int, list[UnitAverage]], notes: list[str]
) -> PeakFigure | None:
    """The group's figure from its latest usable years. What is missing is added to `notes`."""
    is_sum = group in OF_TERM.values()
    label = Figure(group).label.removesuffix(", MW")
    used: dict[int, list[UnitAverage]] = {}
    eligible: set[str] | None = None
    for year, averages in sorted(by_year.items(), reverse=True):
        units = [unit for unit in averages if eligible is None or unit.code in eligible]
        known = [unit for unit in units if unit.mw is not None]
        if not known or len(used) == YEARS[group]:
            continue
        if missing := [unit for unit in units if unit.mw is None]:
            cause = f"no data is stored for {_named(missing)} in the peak hours of {year}"
            if is_sum:
                notes.append(f"{label}: {cause}, so that year is not used.")
                continue
            notes.append(f"{label}: {cause}, so that year's percentage is from the other units.")
        if partial := [unit for unit in known if not unit.is_complete]:
            notes.append(
                f"{label}: data for {_named(partial)} covers only part of the peak hours of "
                f"{year}, so the average is over that part."
            )
        used[year] = known
        if eligible is None:  # Units retired by the latest season used count in no year.
            latest_start, _ = rules.peak_load_season(season, year)
            eligible = _not_retired_by(latest_start)
    counted = [unit for units in used.values() for unit in units]
    # Weighting each year's percentage by its capacity is dividing the one sum by the other.
    capacity = sum((unit.capacity_mw for unit in counted), Decimal(0))
    divisor = len(used) if is_sum else capacity / 100
    if not divisor:
        return None
    parts: dict[str, Decimal] = defaultdict(Decimal)
    for unit in counted:
        parts[unit.code] += (unit.mw or Decimal(0)) / divisor
    return PeakFigure(round(sum(parts.values(), Decimal(0)), 6), sorted(used), dict(parts))


def peak_history(season: str, year: int) -> History:
    """Each figure that stored data gives, and what that data lacks."""
    snapshot = Snapshot.now()
    by_group: dict[str, dict[int, list[UnitAverage]]] = defaultdict(lambda: defaultdict(list))
    for past in range(year - 1, 2008, -1):
        first, end = rules.peak_load_season(season, past)
        if hours := _peak_hours(snapshot, first, end):
            for unit in _averages(snapshot, hours, first):
                by_group[unit.group][past].append(unit)
    history = History({}, [])
    for group, by_year in by_group.items():
        if figure := _figure(group, season, by_year, history.notes):
            history.figures[group] = figure
    return history


def from_history(season: str, year: int) -> dict[str, tuple[Decimal, list[int]]]:
    """Each figure that stored data gives, with the years behind it."""
    figures = peak_history(season, year).figures
    return {group: (figure.value, figure.years) for group, figure in figures.items()}
