"""Capacity that is On-Line though its COP keeps it Off-Line (3.2.3(1)(f), or (g) when revised)."""

from datetime import datetime, timedelta

import numpy as np

from core import market_time, text
from core.tables.data import DataTable
from metering.rules.determinants import ON_LINE, status_codes
from operations.selectors.telemetry_checks import STATUS_HOLDS
from operations.telemetry import store
from outages.selectors.adequacy import Adequacy, end_of_committed_days
from outages.selectors.fleet import UNASSIGNED, ZONES, megawatts
from reports.selectors.definition import Result

RUNNING = status_codes(*(each for each in ON_LINE if each != "SHUTDOWN"))


def produce(at: datetime, *, by_zone: bool) -> Result:
    """The uncommitted capacity, as an HRUC at the start of an hour would see it."""
    length = (end_of_committed_days(at) - at) // timedelta(hours=1)
    study = Adequacy(market_time.hours(at, length), now=at)
    fleet = study.fleet
    is_off = study.has_status("OFF", "OUT", "EMR").all(axis=1) & fleet.in_reserves[:, 0]
    span = store.Span(at - timedelta(seconds=STATUS_HOLDS), STATUS_HOLDS + 1)
    totals = np.zeros(len(ZONES), np.int64)
    seen = 0
    silent = 0
    for resource, line in fleet.line.items():
        if not is_off[line]:
            continue
        sent = span.points(resource, ["status", "hsl"])
        status, hsl = (store.held(sent[name], STATUS_HOLDS + 1)[-1] for name in ("status", "hsl"))
        if np.isnan(status) or (status in RUNNING and np.isnan(hsl)):
            silent += 1
            continue
        seen += 1
        if status in RUNNING:
            totals[fleet.zone[line, 0]] += max(round(hsl * store.MICRO), 0)
    is_known = bool(seen or not silent) and bool(study.has_cop.all(axis=1).any())
    zones = zip(ZONES, totals, strict=True) if by_zone else ()
    parts = [(zone, units) for zone, units in zones if zone != UNASSIGNED or units]
    rows = [
        [at, zone, megawatts(units) if is_known else None]
        for zone, units in [*parts, ("All", totals.sum())]
    ]
    note = (
        f"For {text.count(silent, 'Resource')} that the COP keeps Off-Line, no status and HSL were "
        "telemetered in the hour before. Whatever they have On-Line is not counted."
    )
    columns = ["Telemetry at", "Forecast Zone", "On-Line, MW"]
    title = "On-Line by telemetry, but Off-Line in the COP for the HRUC Study Period"
    return Result([DataTable(title, columns, rows)], [note] if silent else [])
