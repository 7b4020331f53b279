"""The registered fleet and its Outages at a run of instants, as arrays of Resources by instants."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import numpy as np
from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import BigIntegerField, Case, F, FloatField, Func, Q, Value, When
from django.db.models.functions import Cast, Coalesce
from numpy.typing import NDArray

from core import market_time
from core.exact import from_scaled
from metering.hourly import by_day
from outages.models import Outage, OutageQuerySet
from outages.rules.terms import NEW_EQUIPMENT, Status
from registry.models import Registration
from registry.rules.classes import is_irr
from registry.rules.terms import LOAD_ZONES, LOADS, ForecastZone, Kind, Service

PLACES = 6
UNASSIGNED = "Unassigned"
ZONES = [*(zone.value for zone in ForecastZone), UNASSIGNED]
NOT_OUT = np.iinfo(np.int64).max
# IGRs are left out of reserves (2.1), and DG and Settlement Only Generators are not Resources.
IN_RESERVES = (Kind.GENERATION, Kind.SELF_SERVE, Kind.STORAGE)


def scaled(expression: F | Coalesce) -> Cast:
    return Cast(expression * 10**PLACES, BigIntegerField())


def _seconds(moment: F | Case) -> Func:
    """Since 1970. As plain numbers, ten thousand of them are read in a few milliseconds."""
    return Func(Value("epoch"), moment, function="date_part", output_field=FloatField())


def megawatts(units: int | np.integer) -> Decimal:
    return Decimal(f"{from_scaled(units, PLACES).normalize():f}")


class Fleet:
    """Mothballed and retired Resources have an HSL of zero here."""

    def __init__(self, instants: Sequence[datetime]) -> None:
        self.instants = instants
        days = list(by_day(instants))
        versions = Registration.objects.in_force_between(days[0][0], days[-1][0]).filter(
            service=Service.OPERATING
        )
        ratings = (
            scaled(Coalesce(f"{season}_hsl_mw", "capacity_mw")) for season in market_time.Season
        )
        rows = list(
            versions.order_by().values_list(
                "resource",
                "effective_from",
                "effective_to",
                "kind",
                "fuel",
                "run_of_river",
                "forecast_zone",
                "load_zone__code",
                Cast(Coalesce("start_up_hours", Decimal(0)) * 3600, BigIntegerField()),
                *ratings,
            )
        )
        self.line = {
            resource: n for n, resource in enumerate(dict.fromkeys(row[0] for row in rows))
        }
        # The extra last version stands for a day on which none is in force.
        facts = np.zeros((len(rows) + 1, 9), np.int64)
        for n, row in enumerate(rows):
            kind, fuel, run_of_river, zone, load_zone, start_up_seconds, *hsl = row[3:]
            place = ZONES.index(zone or LOAD_ZONES.get(load_zone, UNASSIGNED))
            facts[n] = (
                *hsl,
                place,
                is_irr(fuel=fuel, run_of_river=run_of_river),
                kind in IN_RESERVES,
                kind in LOADS,
                start_up_seconds,
            )
        lines = np.array([self.line[row[0]] for row in rows], int)
        begins = np.array([row[1].toordinal() for row in rows], int)
        ends = np.array([(row[2] or date.max).toordinal() for row in rows], int)
        version = np.full((len(self.line), len(instants)), len(rows), np.int32)
        season = np.zeros(len(instants), int)
        for day, span in days:
            in_force = np.flatnonzero((begins <= day.toordinal()) & (day.toordinal() < ends))
            version[lines[in_force], span] = in_force[:, None]
            season[span] = list(market_time.Season).index(market_time.season(day))
        self.hsl = facts[version, season]
        self.zone = facts[:, 4].astype(np.int8)[version]
        self.start_up_seconds = facts[:, 8].astype(np.int32)[version]
        self.is_irr, self.in_reserves, self.is_load = (
            facts[:, n].astype(bool)[version] for n in (5, 6, 7)
        )

    def outages(
        self, *, now: datetime, among: OutageQuerySet | None = None
    ) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """The MW out, and whether it is New Equipment.

        An Outage counts at the instants that it covers. One Resource's may overlap, so what is out
        is its Seasonal HSL less the lowest MW that any leaves available, and that one's category.
        """
        end = self.instants[-1] + market_time.INTERVAL
        counted = (Outage.objects.all() if among is None else among).counted_between(
            self.instants[0], end, now=now
        )
        is_overdue = Q(status=Status.ACTIVE, ends_at__lte=now)
        until = Case(When(is_overdue, then=Value(end)), default=F("ends_at"))
        # Twice the MW, less one for New Equipment, so that the lowest also tells the category.
        rank = 2 * scaled(F("available_mw")) + Case(
            When(nature_of_work=NEW_EQUIPMENT, then=0), default=1
        )
        wanted: tuple[Any, ...] = (F("resource"), _seconds(F("starts_at")), _seconds(until), rank)
        found = counted.exclude(resource=None).aggregate(
            **{f"c{n}": ArrayAgg(each, default=[]) for n, each in enumerate(wanted)}
        )
        resources, starts, ends, ranks = found.values()
        seconds = [instant.timestamp() for instant in self.instants]
        lines = np.array([self.line.get(resource, -1) for resource in resources], int)
        firsts = np.searchsorted(seconds, starts)
        lengths = np.maximum(np.searchsorted(seconds, ends) - firsts, 0) * (lines >= 0)
        within = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        cells = np.repeat(lines * len(seconds) + firsts, lengths) + within
        lowest = np.full(self.hsl.shape, NOT_OUT)
        np.minimum.at(lowest.reshape(-1), cells, np.repeat(np.array(ranks, np.int64), lengths))
        return np.maximum(self.hsl - (lowest >> 1), 0), lowest & 1 == 0

    def by_zone(self, units: NDArray[np.int64]) -> dict[str, NDArray[np.int64]]:
        return {name: units.sum(axis=0, where=self.zone == n) for n, name in enumerate(ZONES)}
