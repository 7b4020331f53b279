"""Each DC Tie's net schedule, by Settlement Interval."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal

import numpy as np

from core import market_time
from core.tables.data import DataTable
from metering.packing.codec import GAP, Units
from outages.selectors import tie_flows
from outages.selectors.fleet import megawatts

SCHEDULES = (*tie_flows.IMPORTS, *tie_flows.EXPORTS)
EMERGENCY_IMPORTS = "RTEDCIMP"


def net_imports(
    first: date, last: date, names: Collection[str] = SCHEDULES
) -> dict[date, dict[str, Units]]:
    """Net imports by day and DC Tie, with GAP wherever a stored schedule has no value."""
    found: dict[date, dict[str, Units]] = defaultdict(dict)
    for flow in tie_flows.flows(names, first, last):
        mw = flow.mw
        if flow.determinant == EMERGENCY_IMPORTS:  # Given only for its own intervals.
            mw = np.where(mw == GAP, 0, mw)
        so_far = found[flow.day].get(flow.tie, np.zeros(len(mw), np.int64))
        is_gap = (so_far == GAP) | (mw == GAP)
        sign = -1 if flow.determinant in tie_flows.EXPORTS else 1
        found[flow.day][flow.tie] = np.where(is_gap, GAP, so_far + sign * mw)
    return found


def schedule_table(start: datetime, end: datetime) -> DataTable:
    """The DC Tie Schedules of the revised 3.2.3(1)(h). An interval with no flow has no row."""
    days = net_imports(market_time.operating_day(start), market_time.last_day_before(end))
    rows = [
        [at, tie, *_flow(net[n])]
        for day, ties in days.items()
        for tie, net in ties.items()
        for n in np.flatnonzero(net).tolist()
        if start <= (at := market_time.interval_start(day, n)) < end
    ]
    columns = ["Interval start", "DC Tie", "Net, MW", "Direction"]
    return DataTable("DC Tie Schedules", columns, sorted(rows, key=lambda row: row[:2]))


def _flow(net: int) -> tuple[Decimal | None, str]:
    if net == GAP:
        return None, "Lacks data"
    return megawatts(abs(net)), "Import" if net > 0 else "Export"
