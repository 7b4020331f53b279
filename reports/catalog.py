from reports import (
    adequacy,
    audit,
    charges,
    exceedances,
    load_shares,
    network_screens,
    outage_capacity,
    outage_statistics,
    readiness,
)
from reports.capacity import total
from reports.dg import quarter
from reports.realtime import frequency, intervals, performance, telemetry

REPORTS = (
    charges.REPORT,
    outage_capacity.REPORT,
    intervals.OF_ALL,
    quarter.REPORT,
    adequacy.REPORT,
    outage_statistics.REPORT,
    network_screens.SCREEN,
    network_screens.UNMAPPED,
    network_screens.PRIVATE_USE_LOSSES,
    readiness.REPORT,
    load_shares.SHARES,
    load_shares.OBLIGATIONS,
    exceedances.REPORT,
    total.REPORT,
    audit.REPORT,
    telemetry.FLEET,
    telemetry.OF_RESOURCE,
    performance.GREDP,
    intervals.OF_SUBJECT,
    intervals.OF_INTERVAL,
    performance.RRS,
    frequency.ROLLING,
    frequency.OF_UNIT,
)
