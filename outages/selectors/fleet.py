"""The registered fleet and its Outages at a run of instants, as arrays of Resources by instants."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import numpy as np
from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import (
    BigIntegerField,
    Case,
    Exists,
    F,
    FloatField,
    Func,
    OuterRef,
    Q,
    Value,
    When,
)
from django.db.models.functions import Cast, Coalesce
from numpy.typing import NDArray

from core import market_time
from core.exact import from_scaled
from metering.selectors.hourly import by_day
from outages.models import Outage, OutageQuerySet, is_overdue
from outages.rules.spans import Span
from outages.rules.terms import NEW_EQUIPMENT
from outages.selectors import trains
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


def epoch_seconds(moment: F | Case) -> Func:
    """Since 1970. As plain numbers, ten thousand of them are read in a few milliseconds."""
    return Func(Value("epoch"), moment, function="date_part", output_field=FloatField())


def megawatts(units: int | np.integer) -> Decimal:
    return Decimal(f"{from_scaled(units, PLACES).normalize():f}")


class Fleet:
    """Resources that are not operating have an HSL of zero here.

    A planned one has a `rating`, against which its New Equipment Outages count. With
    `every_service`, so has every other that is registered.
    """

    def __init__(self, instants: Sequence[datetime], *, every_service: bool = False) -> None:
        self.instants = instants
        days = list(by_day(instants))
        energizing = Outage.objects.filter(
            nature_of_work=NEW_EQUIPMENT, resource=OuterRef("resource")
        )
        versions = Registration.objects.in_force_between(days[0][0], days[-1][0])
        if not every_service:
            versions = versions.filter(
                Q(service=Service.OPERATING) | Q(Exists(energizing), service=Service.PLANNED)
            )
        ratings = (
            scaled(Coalesce(f"{season}_hsl_mw", "capacity_mw")) for season in market_time.Season
        )
        rows = list(
            versions.order_by().values_list(
                "resource",
                "effective_from",
                "effective_to",
                "service",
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
        facts = np.zeros((len(rows) + 1, 10), np.int64)
        for n, row in enumerate(rows):
            service, kind, fuel, run_of_river, zone, load_zone, start_up_seconds, *hsl = row[3:]
            place = ZONES.index(zone or LOAD_ZONES.get(load_zone, UNASSIGNED))
            facts[n] = (
                *hsl,
                place,
                is_irr(fuel=fuel, run_of_river=run_of_river),
                kind in IN_RESERVES and service == Service.OPERATING,
                kind in LOADS,
                start_up_seconds,
                service == Service.OPERATING,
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
        self.rating = facts[version, season]
        self.hsl = self.rating * facts[:, 9].astype(bool)[version]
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
        lowest = self._lowest_ranks(self.instants, now, among)
        is_new = lowest & 1 == 0
        return np.maximum(np.where(is_new, self.rating, self.hsl) - (lowest >> 1), 0), is_new

    def totals(
        self, hours: Sequence[datetime], *, now: datetime, among: OutageQuerySet
    ) -> NDArray[np.int64]:
        """The MW out in each hour, in three rows: IRRs, other Resources and New Equipment.

        This is for a Fleet of one instant a day, so that a year of hours takes little memory.
        """
        lowest = self._lowest_ranks(hours, now, among)
        line, hour = np.nonzero(lowest != NOT_OUT)
        rank = lowest[line, hour]
        cell = line, self._columns(hours)[hour]
        is_new = rank & 1 == 0
        out = np.maximum(np.where(is_new, self.rating[cell], self.hsl[cell]) - (rank >> 1), 0)
        category = np.where(is_new, 2, np.where(self.is_irr[cell], 0, 1))
        totals = np.zeros(3 * len(hours), np.int64)
        np.add.at(totals, category * len(hours) + hour, out)
        return totals.reshape(3, -1)

    def _columns(self, instants: Sequence[datetime]) -> NDArray[np.intp]:
        """For each instant, the last of the Fleet's own that is not after it."""
        own = [each.timestamp() for each in self.instants]
        return np.searchsorted(own, [each.timestamp() for each in instants], side="right") - 1

    def _lowest_ranks(
        self, instants: Sequence[datetime], now: datetime, among: OutageQuerySet | None
    ) -> NDArray[np.int64]:
        """Twice the lowest MW, less one for New Equipment, so that it also tells the category."""
        end = instants[-1] + market_time.INTERVAL
        counted = (Outage.objects.all() if among is None else among).counted_between(
            instants[0], end, now=now
        )
        until = Case(When(is_overdue(now), then=Value(end)), default=F("ends_at"))
        rank = 2 * scaled(F("available_mw")) + Case(
            When(nature_of_work=NEW_EQUIPMENT, then=0), default=1
        )
        # Nearly all have one MW figure throughout, and are read without making a model of each.
        is_plain = Q(earlier_mw=[], unit="")
        own_hsl = scaled(Coalesce("reported_hsl_mw", Decimal(-1)))
        times = epoch_seconds(F("starts_at")), epoch_seconds(until)
        wanted: tuple[Any, ...] = (F("resource"), *times, rank, own_hsl)
        found = counted.exclude(resource=None).aggregate(
            others=ArrayAgg("id", filter=~is_plain, default=[]),
            **{f"c{n}": ArrayAgg(c, filter=is_plain, default=[]) for n, c in enumerate(wanted)},
        )
        others, resources, starts, ends, ranks, own_hsls = found.values()
        for outage, span in _spans(others, now):
            resources.append(outage.resource_id)
            starts.append(span.start.timestamp())
            ends.append(span.end.timestamp())
            own_hsl_mw = -1 if outage.reported_hsl_mw is None else outage.reported_hsl_mw
            own_hsls.append(int(own_hsl_mw * 10**PLACES))
            is_new = outage.nature_of_work_id == NEW_EQUIPMENT
            ranks.append(2 * int(span.available_mw.scaleb(PLACES)) + (0 if is_new else 1))
        seconds = [instant.timestamp() for instant in instants]
        lines = np.array([self.line.get(resource, -1) for resource in resources], int)
        firsts = np.searchsorted(seconds, starts)
        lengths = np.maximum(np.searchsorted(seconds, ends) - firsts, 0) * (lines >= 0)
        within = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        cells = np.repeat(lines * len(seconds) + firsts, lengths) + within
        cell_ranks = np.repeat(np.array(ranks, np.int64), lengths)
        if max(own_hsls, default=-1) >= 0:
            # A reported row takes out its own maximum less its MW, whatever is registered.
            own = np.repeat(np.array(own_hsls, np.int64), lengths)
            line, instant = np.divmod(cells, len(seconds))
            rating = self.rating[line, self._columns(instants)[instant]]
            cell_ranks += np.where((own >= 0) & (rating > 0), 2 * (rating - own), 0)
        lowest = np.full((len(self.line), len(seconds)), NOT_OUT)
        np.minimum.at(lowest.reshape(-1), cells, cell_ranks)
        return lowest

    def by_zone(self, units: NDArray[np.int64]) -> dict[str, NDArray[np.int64]]:
        return {name: units.sum(axis=0, where=self.zone == n) for n, name in enumerate(ZONES)}


def _spans(ids: Sequence[int], now: datetime) -> Iterator[tuple[Outage, Span]]:
    counted = [(each, each.counted_spans(now)) for each in Outage.objects.filter(pk__in=ids)]
    for outage, spans in counted:
        for span in spans:
            yield outage, span
    yield from trains.combined(counted)
