"""What flows over the DC Ties, from their QSEs' stored schedules."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal

import numpy as np

from core import market_time
from core.tables.data import Table
from metering.codec import GAP, Units
from metering.snapshot import Snapshot
from outages.fleet import megawatts

SCHEDULES, EMERGENCY_IMPORTS = ("RTDCIMP", "RTDCEXP"), "RTEDCIMP"


def net_imports(
    first: date, last: date, names: Collection[str] = SCHEDULES
) -> dict[date, dict[str, Units]]:
    """By day and DC Tie, with GAP in the intervals for which a stored schedule has no value."""
    found: dict[date, dict[str, Units]] = defaultdict(dict)
    for each in Snapshot.now().read(names, first, last):
        units = each.units
        if each.determinant == EMERGENCY_IMPORTS:  # Given only for its own intervals.
            units = np.where(units == GAP, 0, units)
        so_far = found[each.day].get(each.subject, np.zeros(len(units), np.int64))
        is_gap = (so_far == GAP) | (units == GAP)
        sign = -1 if each.determinant == "RTDCEXP" else 1
        found[each.day][each.subject] = np.where(is_gap, GAP, so_far + sign * units)
    return found


def schedule_table(start: datetime, end: datetime) -> Table:
    """3.2.3(1)(h) as revised. An interval in which nothing flows has no row."""
    days = net_imports(market_time.operating_day(start), market_time.last_day_before(end))
    rows = [
        [at, tie, *_flow(net[n])]
        for day, ties in days.items()
        for tie, net in ties.items()
        for n in np.flatnonzero(net).tolist()
        if start <= (at := market_time.interval_start(day, n)) < end
    ]
    columns = ["Interval start", "DC Tie", "Net, MW", "Direction"]
    return Table("DC Tie Schedules", columns, sorted(rows, key=lambda row: row[:2]))


def _flow(net: int) -> tuple[Decimal | None, str]:
    if net == GAP:
        return None, "Lacks data"
    return megawatts(abs(net)), "Import" if net > 0 else "Export"
