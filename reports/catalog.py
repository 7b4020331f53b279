from reports import adequacy, outage_statistics

REPORTS = (adequacy.REPORT, outage_statistics.REPORT)
