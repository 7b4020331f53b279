"""ERCOT's yearly workbooks of hourly Native Load, by weather zone."""

import re
from datetime import timedelta

import polars as pl

from core import market_time
from core.tables import cells
from core.tables.layout import Column, FileContext, Layout, Outcome
from core.tables.reader import FileTable
from metering.layouts import columns, intervals
from metering.layouts.hourly import DEMAND
from metering.layouts.placeholders import without_blank_rows
from metering.layouts.stamps import FLAG_IGNORED
from metering.permissions import LOAD_FORECASTS
from metering.rules.determinants import NATIVE_LOAD
from metering.services.series import ensure_series

REPEATED_MARK = re.compile(r"\s*DST$", re.IGNORECASE)
# The older workbooks added up their times in floating point, and drift from the hour.
MAX_DRIFT = timedelta(minutes=1)
# The first spelling is today's.
ZONE_HEADERS = {
    "coast": ["COAST"],
    "east": ["EAST"],
    "far_west": ["FWEST", "FAR_WEST"],
    "north": ["NORTH"],
    "north_central": ["NCENT", "NORTH_C", "North Central"],
    "south": ["SOUTH", "SOUTHERN"],
    "south_central": ["SCENT", "SOUTH_C", "South Central"],
    "west": ["WEST"],
}


def hour_ending(cell: str) -> str:
    """The Operating Day, the hour ending and, if the cell tells, whether the hour is repeated."""
    written, marks = REPEATED_MARK.subn("", cell)
    moment = cells.moment(written)
    end = (moment + MAX_DRIFT).replace(minute=0, second=0)
    if abs(moment - end) > MAX_DRIFT:
        raise ValueError(f"{cell!r} is not the end of an hour.")
    start = end - market_time.HOUR
    is_repeated = True if marks else None
    if start.tzinfo:
        start = market_time.central(start)
        is_repeated = bool(start.fold)
    return f"{start.date()},{start.hour + 1},{is_repeated}"


def load_native_load(table: FileTable, load: FileContext) -> Outcome:
    series_id = ensure_series(NATIVE_LOAD.name, "ERCOT")
    parts = pl.col("ending").str.split(",").list

    def named(batch: pl.DataFrame) -> pl.DataFrame:
        batch = without_blank_rows(table, batch, ["system"]).with_columns(
            series=pl.lit(series_id),
            day=parts.get(0).str.to_date("%Y-%m-%d"),
            hour=parts.get(1).cast(pl.Int64),
            stated=parts.get(2).replace_strict(
                {"True": True, "False": False}, default=None, return_dtype=pl.Boolean
            ),
        )
        if "repeated" not in batch:
            return batch.rename({"stated": "repeated"})
        flag = pl.col("repeated").cast(pl.Boolean)
        table.note(FLAG_IGNORED, rows=batch.filter(flag != pl.col("stated")).height)
        return batch.with_columns(repeated=pl.coalesce("stated", flag))

    batches = (named(batch.rename({"hour": "ending"})) for batch in table.batches())
    return intervals.store_by_hour_ending(table, batches, load, NATIVE_LOAD)


NATIVE_LOADS = Layout(
    "hourly Native Load",
    "The Load that was served in each hour, for ERCOT and for each weather zone.",
    [
        Column("hour", hour_ending, ["Hour Ending", "Hour_End"]),
        columns.REPEATED,
        *(Column(zone, DEMAND, headers, optional=True) for zone, headers in ZONE_HEADERS.items()),
        Column("system", DEMAND, ["ERCOT", "TOTAL"], blank=True),
    ],
    LOAD_FORECASTS,
    load_native_load,
    # Many hourly reports have a total and a Coast. Only this one shortens the zones' names so.
    marks=["FWEST", "NCENT", "SCENT", "NORTH_C", "SOUTH_C"],
    # The daily reports of actual and forecast Load give the day in a column of its own, and a
    # forecast may name its model.
    foreign_marks=["Delivery Date", "Operating Day", "OperDay", "Model", "InUseFlag"],
    file_names=["Native_Load"],
    merges_parts=True,
)
