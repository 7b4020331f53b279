"""Smart Meter Texas interval files, which give retail meters' consumption and surplus."""

from dataclasses import replace
from datetime import date
from functools import cache

import polars as pl

from core import market_time
from core.tables import cells, notes
from core.tables.layout import Column, FileContext, Layout, Outcome
from core.tables.numbers import Number
from core.tables.reader import FileTable
from metering.layouts import columns
from metering.layouts.placeholders import PLACEHOLDERS
from metering.layouts.stamps import READ_AS_SECOND
from metering.permissions import LOAD_RETAIL_METERS
from metering.rules.determinants import CONSUMPTION, MAX_QUANTITY, QUANTITY_PLACES, SURPLUS
from metering.services.series import meter_series
from metering.services.store import readings_of

QUARTERS_BEFORE_REPEAT = 8  # From midnight to the first 02:00.
SKIPPED_MINUTES = (120, 179)  # Of the short day.


def minute_of_day(cell: str) -> int:
    clock = cells.moment(cell if len(cell) > 11 else f"2001-01-01 {cell}")
    if clock.minute % 15 or clock.second:
        raise ValueError(f"{cell!r} is not on a quarter of an hour.")
    return clock.hour * 60 + clock.minute


class _Placer:
    """Finds each row's Settlement Interval from its start time.

    The long day's rows for 01:00 to 02:00 come twice, and the first seen is the first.
    """

    def __init__(self, table: FileTable) -> None:
        self.table = table
        self.seen: set[tuple[object, ...]] = set()

    def move_skipped(self, frame: pl.DataFrame) -> pl.DataFrame:
        short_days = [day for day in frame["day"].unique() if market_time.interval_count(day) == 92]
        if not short_days:
            return frame
        is_moved = pl.col("day").is_in(short_days) & pl.col("start").is_between(*SKIPPED_MINUTES)
        self.table.note(notes.SKIPPED_HOUR, rows=frame.filter(is_moved).height)
        return frame.with_columns(
            is_moved=is_moved, start=pl.when(is_moved).then(pl.col("start") + 60).otherwise("start")
        )

    def index(self, day: date, start: int, end: int | None) -> int:
        if market_time.interval_count(day) == 100 and (start, end) == (120, 75):
            return QUARTERS_BEFORE_REPEAT  # This file's name for the first repeated interval.
        name = market_time.IntervalName(
            hour_ending=start // 60 + 1, quarter=start % 60 // 15 + 1, repeated=False
        )
        return market_time.interval_index(day, name)

    def separate_repeats(self, frame: pl.DataFrame) -> pl.DataFrame:
        long_days = [day for day in frame["day"].unique() if market_time.interval_count(day) == 100]
        is_twice = pl.col("day").is_in(long_days) & pl.col("index").is_between(4, 7)
        twice = frame.filter(is_twice)
        # Each part, and each revision within it, goes through the hour on its own.
        keys = [name for name in ("part", "updated", "series", "day", "index") if name in frame]
        indexes = []
        for key, index in zip(twice.select(keys).iter_rows(), twice["index"], strict=True):
            is_second = key in self.seen
            if is_second:
                self.seen.remove(key)
            else:
                self.seen.add(key)
            indexes.append(index + 4 if is_second else index)
            self.table.note(READ_AS_SECOND if is_second else notes.REPEATED_HOUR, rows=1)
        if twice.is_empty():
            return frame
        placed = pl.Series(indexes, dtype=pl.Int64)
        twice = twice.with_columns(
            index=placed, first_index=pl.when(pl.col("index") != placed).then("index")
        )
        return pl.concat([frame.filter(~is_twice), twice], how="diagonal")


def load_smart_meters(table: FileTable, load: FileContext) -> Outcome:
    series = cache(lambda meter, channel: meter_series(channel, meter, load.actor))
    placer = _Placer(table)
    with readings_of(table, SURPLUS) as readings:
        for batch in table.batches():
            # The short day may have four blank rows.
            table.note(PLACEHOLDERS, rows=batch["value"].null_count())
            batch = batch.drop_nulls("value")
            for column in ("start", "channel"):
                table.problem_in_rows(
                    batch.filter(pl.col(column).is_null()), column, "A value is required."
                )
            batch = batch.drop_nulls(["start", "channel"])
            if batch.height:
                end = pl.col("end").cast(pl.Int64).fill_null(-1) if "end" in batch else pl.lit(-1)
                batch = table.derive(
                    placer.move_skipped(batch).with_columns(end=end),
                    "series",
                    ["meter", "channel"],
                    series,
                )
                batch = table.derive(
                    batch, "index", ["day", "start", "end"], placer.index, blame="start"
                )
                readings.add(placer.separate_repeats(batch))
        return readings.store(load)


SMART_METERS = Layout(
    "Smart Meter Texas intervals",
    "kWh by ESI ID. The quarterly DG report reads the surplus generation.",
    [
        Column("meter", cells.meter_id, ["ESIID"]),
        Column("day", cells.day, ["USAGE_DATE"]),
        Column("start", minute_of_day, ["USAGE_START_TIME"], blank=True),
        Column("end", minute_of_day, ["USAGE_END_TIME"], optional=True),
        Column("value", Number(QUANTITY_PLACES, 0, MAX_QUANTITY), ["USAGE_KWH"], blank=True),
        Column(
            "channel",
            cells.one_of({"Consumption": CONSUMPTION.name, "Surplus Generation": SURPLUS.name}),
            ["CONSUMPTION_SURPLUSGENERATION", "CONSUMPTION_GENERATION"],
            blank=True,
        ),
        replace(columns.UPDATED, headers=["REVISION_DATE"]),
    ],
    LOAD_RETAIL_METERS,
    load_smart_meters,
    merges_parts=True,
)
