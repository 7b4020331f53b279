"""What a study rests on, as digests that are cheap to work out again and compare."""

import hashlib
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import BigIntegerField, F, Func, Q
from numpy.typing import NDArray

from core import market_time
from core.rulebook.services import Rulebook
from outages.models import NEVER, Outage, OutageQuerySet, is_overdue
from outages.selectors.baseline import MAX_YEARS
from outages.selectors.demand import demand_between
from outages.selectors.fleet import PLACES, epoch_seconds
from outages.selectors.stamps import Stamps

HELD_CLOSED = "closed"
CHANGES = {
    "request": "the request",
    "others": "the other Outages in its hours",
    "network": "the network model or its mappings",
    "demand": "Demand in its hours",
}


class Basis(NamedTuple):
    request: str
    others: str
    network: str
    demand: str

    def __str__(self) -> str:
        return " ".join(self)

    def changes_since(self, stored: str) -> list[str]:
        """In words, what differs from the basis that was stored."""
        pairs = zip(self._fields, self, stored.split(), strict=True)
        return [CHANGES[name] for name, new, old in pairs if new != old]


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def horizon(now: datetime) -> datetime:
    """No hour after this is studied."""
    return market_time.day_end(date(market_time.operating_day(now).year + MAX_YEARS, 12, 31))


def out_between(start: datetime, end: datetime, *, now: datetime) -> OutageQuerySet:
    """The Outages that take equipment out. A request that still waits takes nothing."""
    rows = Outage.objects.counted_between(max(start, now), end, now=now)
    return rows.filter(~Q(outage_state=HELD_CLOSED)).order_by()


def load_shares(start: datetime, end: datetime, stamps: Stamps) -> NDArray[np.float64]:
    """Demand over its year's peak in each hour that the range touches, or NaN if not known."""
    shares = [np.zeros(0)]
    for year in range(market_time.central(start).year, market_time.central(end).year + 1):
        new_year = market_time.day_start(date(year, 1, 1))
        first = max((start - new_year) // market_time.HOUR, 0)
        last = (market_time.next_hour_start(end) - new_year) // market_time.HOUR
        shares.append(_shares_in(year, stamps.demand)[first:last])
    return np.concatenate(shares)


@lru_cache(MAX_YEARS + 2)
def _shares_in(year: int, stamp: str) -> NDArray[np.float64]:
    demand = demand_between(date(year, 1, 1), date(year, 12, 31), Rulebook())
    peak = demand.units.max()
    if peak <= 0:
        return np.full(len(demand.units), np.nan)
    return np.where(demand.is_known, (demand.units.clip(0) / peak).round(PLACES), np.nan)


class Bases:
    """The bases of some requests, each as it is asked for. It reads the schedule in one query."""

    def __init__(self, requests: Sequence[Outage], stamps: Stamps, *, now: datetime) -> None:
        self._stamps = stamps
        self._now = now
        start = min(each.starts_at for each in requests)
        end = max(each.ends_at for each in requests)
        fingerprint = Func(
            *map(F, ("id", "starts_at", "ends_at", "available_mw", "earlier_mw")),
            template="hashtextextended(concat_ws(' ', %(expressions)s), 0)",
            output_field=BigIntegerField(),
        )
        found = out_between(start, end, now=now).aggregate(
            numbers=ArrayAgg("id", default=[]),
            overdue=ArrayAgg("id", filter=is_overdue(now), default=[]),
            starts=ArrayAgg(epoch_seconds(F("starts_at")), default=[]),
            ends=ArrayAgg(epoch_seconds(F("ends_at")), default=[]),
            fingerprints=ArrayAgg(fingerprint, default=[]),
        )
        self._numbers = np.array(found["numbers"], np.int64)
        self._starts = np.array(found["starts"])
        is_endless = np.isin(self._numbers, found["overdue"])
        self._ends = np.where(is_endless, NEVER.timestamp(), found["ends"])
        self._fingerprints = np.array(found["fingerprints"], np.int64) + is_endless

    def of(self, asked: Outage) -> Basis:
        start = max(asked.starts_at, self._now).timestamp()
        overlaps = (self._starts < asked.ends_at.timestamp()) & (self._ends > start)
        others = self._fingerprints[overlaps & (self._numbers != asked.pk)]
        # From the start of today, so that one under way does not go stale with every hour.
        first = max(asked.starts_at, market_time.day_start(self._stamps.today))
        shares = load_shares(first, min(asked.ends_at, horizon(self._now)), self._stamps)
        spans = [
            (each.start.timestamp(), each.end.timestamp(), float(each.available_mw))
            for each in asked.spans()
        ]
        return Basis(
            request=digest(spans, asked.normal_state, asked.outage_state),
            others=digest(int(others.sum())),
            network=digest(self._stamps.network, self._stamps.registry if asked.unit else ""),
            demand=digest(hashlib.sha256(shares.tobytes()).digest()),
        )
