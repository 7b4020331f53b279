"""Matches the two sides of each QSE-to-QSE trade, and lists those that differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
from django.db.models import Q, QuerySet
from numpy.typing import NDArray

from accounts.models import Organisation, User
from core import text
from core.bulk import binary_rows
from metering.models import SeriesDay
from metering.packing.codec import GAP, Units
from metering.rules.determinants import QUANTITY_PLACES, TRADES
from metering.selectors.snapshot import Reading, Snapshot
from metering.selectors.trades import Side, sides
from settlement.charges import trades as rules
from settlement.inputs.day import name_intervals
from settlement.permissions import READ_TRADES

BOUGHT = "RTQQEP"
SOLD = "RTQQES"
# The list looks through this many of the latest Operating Days that have reported trades.
MAX_DAYS = 62


@dataclass(frozen=True)
class Match:
    """One side of a trade, with the MW that settle in each interval."""

    side: Side
    settled: Units


@dataclass(frozen=True)
class UnmatchedTrade:
    """A trade whose sides differ. The energy is that of the intervals in which they do.

    Where a QSE named no counterparty, the other QSE and its energy are None.
    """

    operating_day: date
    settlement_point: str
    buyer: Organisation | None
    seller: Organisation | None
    intervals: list[int]
    interval_names: str
    bought_mwh: Decimal | None
    sold_mwh: Decimal | None
    settled_mwh: Decimal

    @property
    def qse_ids(self) -> list[int]:
        return [qse.pk for qse in (self.buyer, self.seller) if qse]

    def __str__(self) -> str:
        where = f"at {self.settlement_point} is unmatched in {self.interval_names}"
        settled = text.number(self.settled_mwh)
        bought = text.number(self.bought_mwh or 0)
        sold = text.number(self.sold_mwh or 0)
        if self.buyer and self.seller:
            return (
                f"The trade in which {self.buyer.code} buys from {self.seller.code} {where}. "
                f"The buyer reported {bought} MWh and the seller {sold} MWh, "
                f"so {settled} MWh is settled."
            )
        what = f"purchase of {bought}" if self.buyer else f"sale of {sold}"
        return (
            f"A {what} MWh with no counterparty {where}, so {settled} MWh is settled. "
            "The other QSE should report the same MW. To name it, send this side again with "
            "its code, and send the unnamed side as zero."
        )


def _reported(side: Side) -> Units:
    """The side's MW. An interval that it leaves out is no trade."""
    units = side.reading.units
    return np.where(units == GAP, 0, units)


def _megawatt_hours(mw: Units, intervals: NDArray[np.bool_]) -> Decimal:
    return Decimal(int(mw[intervals].sum())) / (4 * 10**QUANTITY_PLACES)


def _sides(readings: Sequence[Reading]) -> list[Side]:
    """A day of only ERCOT's figures needs no look at its series, which is slow."""
    sql = "SELECT 1 FROM metering_seriesday WHERE id = ANY(%s) AND is_reported LIMIT 1"
    names_a_qse = any("/" in reading.subject for reading in readings)
    if names_a_qse or (readings and binary_rows(sql, [[reading.id for reading in readings]])):
        return sides(readings)
    return [Side(each, each.subject, counterparty_id=None, needs_match=False) for each in readings]


def _match(pool: Sequence[Side]) -> list[Match]:
    """What settles of the reported sides at one point. Intervals that are alike are worked once."""
    reported = np.array([_reported(side) for side in pool])
    distinct, places = np.unique(reported, axis=1, return_inverse=True)
    settled = np.zeros_like(distinct)
    for column, megawatts in enumerate(distinct.T.tolist()):
        claims = [
            rules.Claim(
                qse_id=side.reading.qse_id or 0,
                is_purchase=side.reading.determinant == BOUGHT,
                mw=mw,
                counterparty_id=side.counterparty_id,
                is_confirmed=not side.needs_match,
            )
            for side, mw in zip(pool, megawatts, strict=True)
        ]
        rules.match(claims)
        settled[:, column] = [claim.matched for claim in claims]
    rows = settled[:, places.ravel()]
    return [Match(side, row) for side, row in zip(pool, rows, strict=True) if side.needs_match]


class DayOfTrades:
    """One day's trades. `confirmed` are ERCOT's own figures, which need no match."""

    def __init__(self, day: date, readings: Sequence[Reading]) -> None:
        self.day = day
        every_side = _sides(readings)
        self.confirmed = [side for side in every_side if not side.needs_match]
        self._reported = [side for side in every_side if side.needs_match]
        self._named = {
            (side.reading.determinant, side.point, side.reading.qse_id, side.counterparty_id): side
            for side in self._reported
            if side.counterparty_id
        }
        by_point: dict[str, list[Side]] = {side.point: [] for side in self._reported}
        for side in sorted(every_side, key=lambda side: side.reading.id):
            if side.point in by_point:
                by_point[side.point].append(side)
        self.matches = [match for pool in by_point.values() for match in _match(pool)]

    def _other_side(self, side: Side) -> Side | None:
        opposite = SOLD if side.reading.determinant == BOUGHT else BOUGHT
        if side.counterparty_id is None or side.reading.qse_id is None:
            return None
        return self._named.get((opposite, side.point, side.counterparty_id, side.reading.qse_id))

    def doubled(self) -> Iterator[tuple[list[int | None], str]]:
        """A warning, and the QSEs to tell, for each named trade that may also be there unnamed."""
        if not self._named:
            return
        settling = [*self.matches, *(Match(side, _reported(side)) for side in self.confirmed)]
        unnamed = {
            (each.side.reading.determinant, each.side.point, each.side.reading.qse_id): each.settled
            for each in settling
            if not each.side.counterparty_id
        }
        for match in self.matches:
            side = match.side
            if side.reading.determinant != BOUGHT or not self._other_side(side):
                continue
            bought = unnamed.get((BOUGHT, side.point, side.reading.qse_id), 0)
            sold = unnamed.get((SOLD, side.point, side.counterparty_id), 0)
            is_doubled = (match.settled > 0) & (bought > 0) & (sold > 0)
            if is_doubled.any():
                buyer = Organisation.objects.get(pk=side.reading.qse_id or 0)
                seller = Organisation.objects.get(pk=side.counterparty_id or 0)
                warning = (
                    f"The trade in which {buyer.code} buys from {seller.code} at {side.point} may "
                    f"be settled twice in {name_intervals(is_doubled)}, where both also have sides "
                    "with no counterparty. If it is the same trade, send those sides as zero."
                )
                yield [buyer.pk, seller.pk], warning

    def unmatched(self) -> list[UnmatchedTrade]:
        """Each trade that does not settle in full, once."""
        if not self._reported:
            return []
        ids = {side.reading.qse_id for side in self._reported}
        ids |= {side.counterparty_id for side in self._reported}
        qses = Organisation.objects.in_bulk(ids - {None})
        settled = {match.side.reading.id: match.settled for match in self.matches}
        found = []
        for match in self.matches:
            side = match.side
            is_purchase = side.reading.determinant == BOUGHT
            other = self._other_side(side)
            if other and not is_purchase:
                continue  # It is listed with its buyer's side.
            own = _reported(side)
            # Where the other QSE does not name this one, what settles came from its unnamed side.
            theirs = match.settled
            if other:
                theirs = np.where(_reported(other) > 0, _reported(other), theirs)
            differs = own != match.settled
            if other:
                differs |= _reported(other) != settled[other.reading.id]
            if not differs.any():
                continue
            reporter = qses[side.reading.qse_id]
            counterparty = qses.get(side.counterparty_id)
            own_mwh = _megawatt_hours(own, differs)
            their_mwh = _megawatt_hours(theirs, differs) if counterparty else None
            found.append(
                UnmatchedTrade(
                    operating_day=self.day,
                    settlement_point=side.point,
                    buyer=reporter if is_purchase else counterparty,
                    seller=counterparty if is_purchase else reporter,
                    intervals=(np.flatnonzero(differs) + 1).tolist(),
                    interval_names=name_intervals(differs),
                    bought_mwh=own_mwh if is_purchase else their_mwh,
                    sold_mwh=their_mwh if is_purchase else own_mwh,
                    settled_mwh=_megawatt_hours(match.settled, differs),
                )
            )
        return sorted(found, key=lambda trade: (trade.settlement_point, trade.qse_ids))


def reported_days(user: User) -> QuerySet[SeriesDay]:
    """The stored sides that need a match and concern this user. Only their days may be shown."""
    READ_TRADES.require(user)
    stored = SeriesDay.objects.filter(
        Q(is_reported=True) | Q(series__subject__contains="/"), series__determinant__in=TRADES
    )
    if user.is_ercot:
        return stored
    names_us = Q(series__subject__endswith=f"/{user.organisation.code}")
    return stored.filter(Q(series__qse=user.organisation_id) | names_us)


def unmatched_trades(stored: QuerySet[SeriesDay], *, user: User) -> list[UnmatchedTrade]:
    """The user's unmatched trades on the latest days among `stored`, latest first."""
    days = stored.order_by("-operating_day").values_list("operating_day", flat=True).distinct()
    snapshot = Snapshot.now()
    return [
        trade
        for day in days[:MAX_DAYS]
        for trade in DayOfTrades(day, snapshot.read(TRADES, day)).unmatched()
        if user.is_ercot or user.organisation_id in trade.qse_ids
    ]
