"""Checks on the rows that were placed in the long day's repeated hour."""

from collections.abc import Sequence

import polars as pl

from core import market_time
from core.tables.notes import Notes

FLAG_IGNORED = "The repeated hour flag disagrees with the time or its offset, and was ignored"
COPIES = "Left out of the second of the two hours, as copies in a file that repeats other rows too"


def note_ignored_flags(notes: Notes, placed: pl.DataFrame, *, per_hour: int) -> None:
    """Counts the rows whose `repeated` flag is not true of their `day` and `index`."""
    if "repeated" not in placed:
        return
    long_days = [day for day in placed["day"].unique() if market_time.interval_count(day) == 100]
    is_second = pl.col("day").is_in(long_days) & (pl.col("index") // per_hour == 2)
    disagrees = pl.col("repeated").cast(pl.Boolean) != is_second
    notes.add(FLAG_IGNORED, rows=placed.select(disagrees.sum()).item())


def without_copies(notes: Notes, readings: pl.DataFrame, fields: Sequence[str]) -> pl.DataFrame:
    """A day's readings, less the copies that were taken for the second pass.

    A row that only its order put in the second pass has `first_index`, its place in the first. It
    is a copy if it has the values given there, and comes less often than its series' other rows.
    """
    if "first_index" not in readings:
        return readings
    version = [name for name in ("series", "configuration", "part", "updated") if name in readings]
    counted = readings.with_columns(times=pl.len().over(*version, "index"))
    suspects = counted.filter(
        pl.col("first_index").is_not_null()
        & (pl.col("times") < pl.col("times").max().over(version))
    )
    firsts = readings.select(*version, *fields, first_index="index")
    copies = suspects.join(firsts, firsts.columns, "semi", nulls_equal=True)
    notes.add(COPIES, rows=copies.height)
    kept = readings.join(copies, ["series", "part", "row"], "anti", maintain_order="left")
    return kept.drop("first_index")
