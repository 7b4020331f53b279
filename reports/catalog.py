from reports import adequacy, exceedances, load_shares, outage_statistics, readiness

REPORTS = (
    adequacy.REPORT,
    outage_statistics.REPORT,
    readiness.REPORT,
    load_shares.SHARES,
    load_shares.OBLIGATIONS,
    exceedances.REPORT,
)
