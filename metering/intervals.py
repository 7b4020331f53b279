"""Finds the Operating Day and Settlement Interval that each row of a file is about."""

from collections import Counter
from datetime import date, datetime
from typing import Any

import polars as pl

from core import market_time
from core.tables import cells
from core.tables.reader import Table


def by_hour_ending(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Adds `index` from `day`, `hour`, `quarter` and `repeated`. No quarter means all four."""
    repeated = pl.col("repeated").cast(pl.Boolean) if "repeated" in frame else pl.lit(False)
    frame = frame.with_columns(pl.col("quarter").cast(pl.Int64), repeated=repeated.fill_null(False))
    if frame["quarter"].has_nulls():
        hourly = frame.filter(pl.col("quarter").is_null()).drop("quarter")
        quarters = hourly.join(pl.DataFrame({"quarter": [1, 2, 3, 4]}), how="cross")
        frame = pl.concat([frame.drop_nulls("quarter"), quarters], how="diagonal")

    def first_index(day: date, hour: int, repeated: bool) -> int:
        return market_time.interval_index(day, market_time.IntervalName(hour, 1, repeated))

    frame = table.derive(frame, "index", ["day", "hour", "repeated"], first_index, blame="hour")
    return frame.with_columns(pl.col("index") + pl.col("quarter") - 1)


def stamp(cell: str) -> str:
    """Kept as text, since only the order of rows can place a time in the repeated hour."""
    moment = cells.moment(cell)
    market_time.interval_ending(moment, second_pass=False)
    return moment.isoformat()


class EndStamps:
    """Adds `day` and `index` from `stamp`, the end of each interval.

    On the long day the stamps of one hour come twice. The interval's `number` tells them apart
    where the file has one. Otherwise the first that is seen is the first.
    """

    def __init__(self) -> None:
        self.seen: Counter[tuple[int, str]] = Counter()

    def place(self, frame: pl.DataFrame) -> pl.DataFrame:
        passes = []
        for text in frame["stamp"].unique():
            moment = datetime.fromisoformat(text)
            day, first = market_time.interval_ending(moment, second_pass=False)
            passes.append(
                (text, day, first, market_time.interval_ending(moment, second_pass=True)[1])
            )
        lookup = pl.DataFrame(passes, ["stamp", "day", "index", "second"], orient="row")
        frame = frame.join(lookup, on="stamp", maintain_order="left")
        is_repeated = pl.col("index") != pl.col("second")
        repeated = frame.filter(is_repeated)
        chosen = pl.Series("index", map(self._choose, repeated.iter_rows(named=True)), pl.Int64)
        return pl.concat([frame.filter(~is_repeated), repeated.with_columns(chosen)])

    def _choose(self, row: dict[str, Any]) -> int:
        key = row["series"], row["stamp"]
        self.seen[key] += 1
        is_second = row.get("number") == row["second"] + 1 or self.seen[key] % 2 == 0
        if is_second and row.get("number") == row["index"] + 1:
            is_second = False
        return int(row["second" if is_second else "index"])
