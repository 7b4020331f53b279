"""Each QSE's Adjusted Metered Load, from which its Load Ratio Shares follow (6.6.2)."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

import numpy as np

from core import market_time
from metering.packing.codec import GAP, Units
from metering.selectors.snapshot import Snapshot
from registry.models import SettlementPoint
from registry.rules.terms import PointType
from settlement.charges.load_ratio_shares import shares


@dataclass(frozen=True)
class DayOfLoad:
    """One day's Load, by QSE id. `exports` is the part of `net` that is at DC Ties."""

    net: dict[int, Units]
    exports: dict[int, Units]
    is_complete: bool

    def shares(self, intervals_each: int) -> list[list[Fraction] | None]:
        """For each interval, or with 4 each hour, every QSE's share in the order of `net`."""
        rows = [load.reshape(-1, intervals_each).sum(axis=1).tolist() for load in self.net.values()]
        return [shares(column) for column in zip(*rows, strict=True)]


def day_of_load(snapshot: Snapshot, day: date) -> DayOfLoad:
    ties = set(SettlementPoint.objects.filter(type=PointType.DC_TIE).values_list("code", flat=True))
    readings = sorted(snapshot.read(["RTAML"], day), key=lambda each: each.qse_id or 0)
    net: dict[int, Units] = {}
    exports: dict[int, Units] = {}
    for reading in readings:
        assert reading.qse_id
        load = np.where(reading.units == GAP, 0, reading.units)
        net[reading.qse_id] = net.get(reading.qse_id, 0) + load
        exported = load if reading.subject in ties else np.zeros_like(load)
        exports[reading.qse_id] = exports.get(reading.qse_id, 0) + exported
    return DayOfLoad(net, exports, bool(readings) and not any(each.gaps for each in readings))


@dataclass(frozen=True)
class MonthlyShares:
    """Each QSE's MLRS and DCMLRS for a month, in the order of `qses`."""

    qses: list[int]
    peak_shares: list[Fraction]
    export_shares: list[Fraction]
    incomplete_days: list[date]
    # The Operating Day and the index of the month's peak interval.
    peak: tuple[date, int] | None = None


def monthly_shares(snapshot: Snapshot, month: date, *, apart_from_exports: bool) -> MonthlyShares:
    """The QSEs' Load Ratio Shares for a month.

    MLRS is the share at the month's first peak. Under NPRR1030, exports get a DCMLRS instead.
    """
    highest = 0
    at_peak = {}
    month_total = 0
    incomplete = []
    exported = Counter[int]()
    peak = None
    for day in market_time.days(month, market_time.month_end(month)):
        load = day_of_load(snapshot, day)
        if not load.is_complete:
            incomplete.append(day)
        if not load.net:
            continue
        net = np.array(list(load.net.values()))
        ties = np.array(list(load.exports.values())) if apart_from_exports else np.zeros_like(net)
        totals = np.maximum(net, 0).sum(axis=0)
        month_total += int(totals.sum())
        exported.update(dict(zip(load.net, ties.sum(axis=1).tolist(), strict=True)))
        if totals.max() > highest:
            peak = day, int(totals.argmax())
            highest = int(totals.max())
            at_peak = dict(zip(load.net, (net - ties)[:, totals.argmax()].tolist(), strict=True))
    qses = sorted(
        qse
        for qse in exported.keys() | at_peak.keys()
        if exported[qse] > 0 or at_peak.get(qse, 0) > 0
    )
    if not (peak_shares := shares([at_peak.get(qse, 0) for qse in qses])):
        return MonthlyShares([], [], [], incomplete)
    return MonthlyShares(
        qses,
        peak_shares,
        [Fraction(max(0, exported[qse]), month_total) for qse in qses],
        incomplete,
        peak,
    )
