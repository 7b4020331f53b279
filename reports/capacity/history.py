"""What wind, solar, hydro and Private Use Networks gave in past seasons' 20 peak Load hours."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import numpy as np

from core import market_time
from core.exact import from_scaled
from metering.codec import GAP
from metering.determinants import COP, RTMG, status_codes
from metering.models import SeriesDay
from metering.snapshot import Snapshot
from registry.models import Registration
from registry.rules import total_capacity as rules
from settlement.loads import day_of_load

YEARS = {
    "wind_coastal": 10,
    "wind_panhandle": 10,
    "wind_other": 10,
    "solar": 3,
    "hydro": 3,
    "pun": 3,
}
OF_TERM = {"HYDROCAP": "hydro", "PUNCAP": "pun"}
Hour = tuple[date, int]


def _peak_hours(snapshot: Snapshot, first: date, end: date) -> list[Hour]:
    """Empty unless Load is stored for the whole season."""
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
        hours += [
            (total, day, n)
            for n, total in enumerate(
                np.sum(list(load.net.values()), axis=0).reshape(-1, 4).sum(axis=1).tolist()
            )
        ]
    return [(day, n) for _, day, n in sorted(hours, reverse=True)[: rules.PEAK_HOURS]]


def _averages(
    snapshot: Snapshot, hours: list[Hour], first: date
) -> Iterator[tuple[str, Decimal, Decimal]]:
    """For each unit whose data covers all the hours: its group, its average MW, and its
    capacity.
    """
    units = {}
    for unit in Registration.objects.in_force(first):
        term = rules.term_of(unit, first)
        if group := OF_TERM.get(term or "") or (
            rules.percentage_for(unit) if term in ("WINDCAP", "SOLARCAP") else None
        ):
            units[unit.code] = group, unit.capacity_mw
    seen: dict[str, list[int]] = defaultdict(list)
    for day in {day for day, _ in hours}:
        for reading in snapshot.read([RTMG.name, COP.name], day, subjects=units):
            if (reading.determinant == COP.name) != (units[reading.subject][0] == "hydro"):
                continue
            if reading.determinant == COP.name:
                status, hsl = reading.units.reshape(len(COP.fields), -1)[:2]
                values = np.where(np.isin(status, status_codes("OUT")), 0, hsl)[:, None]
            else:
                values = reading.units.reshape(-1, 4)
            seen[reading.subject] += [
                int(values[n].sum()) for each, n in hours if each == day and GAP not in values[n]
            ]
    for code, values_seen in seen.items():
        if len(values_seen) == len(hours):
            yield (
                units[code][0],
                from_scaled(sum(values_seen), RTMG.places) / len(hours),
                units[code][1],
            )


def from_history(season: str, year: int) -> dict[str, tuple[Decimal, list[int]]]:
    """Each figure that stored data gives, with the years behind it."""
    snapshot = Snapshot.now()
    sums: dict[str, dict[int, list[Decimal]]] = defaultdict(dict)
    for past in range(year - 1, 2008, -1):
        first, end = rules.peak_load_season(season, past)
        hours = _peak_hours(snapshot, first, end)
        for group, mw, capacity in _averages(snapshot, hours, first) if hours else ():
            if past in sums[group] or len(sums[group]) < YEARS[group]:
                so_far = sums[group].get(past, [Decimal(0), Decimal(0)])
                sums[group][past] = [so_far[0] + mw, so_far[1] + capacity]
    found = {}
    for group, years in sums.items():
        mw, capacity = (sum(column, Decimal(0)) for column in zip(*years.values(), strict=True))
        # Weighting each year's percentage by its capacity is dividing the one sum by the other.
        if divisor := len(years) if group in OF_TERM.values() else capacity / 100:
            found[group] = round(mw / divisor, 6), sorted(years)
    return found
