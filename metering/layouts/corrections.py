"""ERCOT's price correction reports (NP4-196-M, NP4-197-M).

A corrected price is stored as a new version of its day. That puts it through the price correction
process, as a changed price from any other file is.
"""

from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from core.tables import cells
from core.tables.layout import Column, FileContext, Layout, Outcome
from core.tables.reader import FileTable
from metering.layouts import columns, intervals, prices, runs
from metering.layouts.prices import PRICE
from metering.packing.codec import GAP
from metering.packing.days import decode
from metering.permissions import LOAD_PRICES
from metering.rules.determinants import DASPP, PRICES, RTLMP, Determinant
from metering.selectors.series import latest_versions
from metering.services.store import Readings
from metering.services.updates import SLOT

ORIGINALS_STORED = "No price was stored yet, so the report's original price was stored first"
ORIGINALS_DIFFER = "The stored price was not the report's original price, and was corrected anyway"


class Corrections(Readings):
    """Readings that also have the `original` price."""

    def store_day(
        self, day: date, readings: pl.DataFrame, load: FileContext, outcome: Outcome
    ) -> int:
        """A correction needs a price to correct, to be tested against and to go back to."""
        stored = _stored_prices(day, self.kind, readings["series"].unique().to_list())
        changes = readings.filter(pl.col("original") != pl.col("value"))
        changes = changes.join(stored, SLOT, "left", maintain_order="left")
        missing = changes.filter(pl.col("stored").is_null())
        is_other = (pl.col("stored") != pl.col("original")) & (pl.col("stored") != pl.col("value"))
        self.table.note(ORIGINALS_STORED, rows=missing.height)
        self.table.note(ORIGINALS_DIFFER, rows=changes.filter(is_other).height)
        if missing.height:
            originals = missing.with_columns(value="original")
            super().store_day(day, originals, load, Outcome(outcome.noun))
        return super().store_day(day, readings, load, outcome)


class RunCorrections(Corrections, runs.Runs):
    """Corrections of prices that are given by SCED run."""


def _stored_prices(day: date, kind: Determinant, series: list[int]) -> pl.DataFrame:
    schema = pl.Schema({"series": pl.Int32(), "index": pl.Int32(), "stored": pl.Int64()})
    frames = [schema.to_frame()]
    for series_id, latest in latest_versions(day, series).items():
        values = decode(latest.packed, kind)
        places, prices = values if kind.is_by_run else (np.arange(len(values)), values)
        frames.append(pl.DataFrame([np.full(len(places), series_id), places, prices], schema))
    return pl.concat(frames).filter(pl.col("stored") != GAP)


def load_real_time_corrections(table: FileTable, load: FileContext) -> Outcome:
    batches = prices.real_time_batches(table)
    return intervals.store_by_hour_ending(
        table, batches, load, PRICES["RTSPP"], readings_class=Corrections
    )


def load_day_ahead_corrections(table: FileTable, load: FileContext) -> Outcome:
    batches = prices.day_ahead_batches(table)
    return intervals.store_by_hour_ending(table, batches, load, DASPP, readings_class=Corrections)


def load_lmp_corrections(table: FileTable, load: FileContext) -> Outcome:
    batches = runs.market_wide_batches(table, RTLMP)
    return runs.store_batches(table, batches, load, RTLMP, RunCorrections)


CORRECTED_AT = replace(columns.UPDATED, headers=["Price Correction Time"])
SPP_COLUMNS = [
    Column("original", PRICE, ["SPP Original"], blank=True),
    Column("value", PRICE, ["SPP Corrected"]),
    CORRECTED_AT,
]
LMP_ORIGINAL = ["LMP Original", "Capped LMP Original"]
LMP_CORRECTED = ["LMP Corrected", "Capped LMP Corrected"]

REAL_TIME_CORRECTIONS = Layout(
    "Real-Time price corrections (NP4-197-M)",
    "ERCOT's corrections to Settlement Point Prices. Each day's is listed under Price corrections.",
    [
        columns.DAY,
        prices.DELIVERY_HOUR,
        Column("quarter", cells.whole(1, 4), ["Delivery Interval"]),
        columns.REPEATED,
        prices.POINT,
        prices.POINT_TYPE,
        *SPP_COLUMNS,
    ],
    LOAD_PRICES,
    load_real_time_corrections,
    marks=prices.CORRECTION_MARKS,
    file_names=["pricecorrection_RTM_SPP_"],
    merges_parts=True,
)
DAY_AHEAD_CORRECTIONS = Layout(
    "Day-Ahead price corrections (NP4-196-M)",
    "ERCOT's corrections to DASPPs. Each day's is listed under Price corrections.",
    [columns.DAY, prices.DELIVERY_HOUR, columns.REPEATED, prices.POINT, *SPP_COLUMNS],
    LOAD_PRICES,
    load_day_ahead_corrections,
    marks=prices.CORRECTION_MARKS,
    # A Real-Time report that has lost one of these columns must not pass for this one.
    foreign_marks=["Delivery Interval", "Settlement Point Type"],
    file_names=["pricecorrection_DAM_SPP_"],
    merges_parts=True,
)
LMP_CORRECTIONS = Layout(
    "LMP corrections (NP4-197-M)",
    "ERCOT's corrections to the LMPs of SCED runs, by Electrical Bus or Settlement Point.",
    [
        *runs.WHEN,
        runs.BUS,
        Column("original", PRICE, LMP_ORIGINAL, blank=True),
        Column("value", PRICE, LMP_CORRECTED),
        CORRECTED_AT,
    ],
    LOAD_PRICES,
    load_lmp_corrections,
    marks=[*LMP_ORIGINAL, *LMP_CORRECTED],
    foreign_marks=["Delivery Hour"],
    merges_parts=True,
)
