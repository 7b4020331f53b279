"""The quarterly DG figures as a report, from today's data. It posts nothing."""

from datetime import datetime

from accounts.models import User
from core import market_time
from core.market_time import Quarter
from core.tables.data import DataTable
from reports.permissions import READ_DRAFTS
from reports.selectors.definition import Option, Report, Result
from reports.selectors.dg_figures import quarter_figures

COLUMNS = ["Load Zone", "Sites", "Unregistered, kW", "Threshold, kW", "Proposed threshold, kW"]


def produce(quarter: Quarter, *, user: User, now: datetime) -> Result:
    _, *rows = quarter_figures(quarter).rows()
    return Result([DataTable(f"Unregistered DG at the end of {quarter}", COLUMNS, rows)])


def _last_quarter(now: datetime) -> Quarter:
    return Quarter.of(market_time.operating_day(now)).shifted(-1)


REPORT = Report(
    "dg-quarter",
    "Unregistered DG by quarter",
    "16.5(2)",
    "Each Load Zone's unregistered DG, from today's data (16.5(2)). What was published is under "
    "Postings.",
    [Option("quarter", "quarter", _last_quarter, "such as 2026Q3", is_required=True)],
    produce,
    READ_DRAFTS,
    has_one_table=True,
)
