"""QSEs' monthly shares of DC Tie exports, by 2003 zone (6.6.2.8). A QSE sees only its own."""

from collections import Counter
from datetime import date, datetime

from accounts.models import Organisation, User
from core import market_time, text
from core.exact import from_scaled
from core.rulebook.catalog import NPRR1030
from core.rulebook.services import Rulebook
from core.tables.data import DataTable
from metering.packing.codec import GAP
from metering.rules.determinants import QUANTITY_PLACES
from metering.selectors.snapshot import Snapshot
from operations.models import Tie
from operations.rules.shares import ZONE_OF_LOAD_ZONE, Zone2003, dcmlrsz
from reports.permissions import READ_SHARES
from reports.selectors.definition import MONTH, Report, Result

COLUMNS = ["QSE", "Zone", "Exports, MWh", "Load in the zone, MWh", "DCMLRSZ"]
SHARE_PLACES = 9


def produce(month: date, *, user: User, now: datetime) -> Result:
    title = f"For {month:%B %Y}"
    if not Rulebook().on(month).in_force(NPRR1030):
        reason = "6.6.2.8 comes with NPRR1030, which is not in force for this month."
        return Result([DataTable(title, COLUMNS, [])], [reason])
    ties = {tie.code: Zone2003(tie.zone) for tie in Tie.objects.exclude(zone="")}
    zones = ZONE_OF_LOAD_ZONE | ties
    days = market_time.days(month, market_time.month_end(month))
    zone_load = Counter[Zone2003]()
    exported = Counter[tuple[int | None, Zone2003]]()
    unplaced = set()
    with_load = set()
    with_gaps = set()
    for reading in Snapshot.now().read(["RTAML"], days[0], days[-1]):
        if reading.subject not in zones:
            unplaced.add(reading.subject)
            continue
        units = reading.units
        energy = int(units[units != GAP].sum())
        zone_load[zones[reading.subject]] += energy
        if reading.subject in ties:
            exported[reading.qse_id, ties[reading.subject]] += energy
        else:
            with_load.add(reading.day)
        if reading.gaps:
            with_gaps.add(reading.day)

    qses = Organisation.objects.in_bulk({qse for qse, _ in exported})
    rows = []
    for (qse, zone), energy in exported.items():
        share = dcmlrsz(exported=energy, zone_load=zone_load[zone])
        if energy and (user.is_ercot or qse == user.organisation_id):
            rows.append(
                [
                    qses[qse].code,
                    zone.label,
                    from_scaled(energy, QUANTITY_PLACES),
                    from_scaled(zone_load[zone], QUANTITY_PLACES),
                    None
                    if share is None
                    else from_scaled(round(share * 10**SHARE_PLACES), SHARE_PLACES),
                ]
            )
    notes = ["DCMLRSZ is the QSE's exports over the zone's Load, which includes all exports."]
    if incomplete := (set(days) - with_load) | with_gaps:
        lacking = text.count(len(incomplete), "day")
        notes.append(f"The shares are provisional: RTAML is incomplete on {lacking}.")
    if unplaced:
        notes.append(
            f"RTAML at {', '.join(sorted(unplaced))} is left out, as it has no 2003 zone. "
            "Staff give a DC Tie its zone on the tie's page."
        )
    return Result([DataTable(title, COLUMNS, sorted(rows))], notes)


REPORT = Report(
    "export-shares",
    "Zonal export shares",
    "6.6.2.8",
    "Each QSE's DC Tie exports as a share of the month's Load in a 2003 zone (6.6.2.8).",
    [MONTH],
    produce,
    READ_SHARES,
)
