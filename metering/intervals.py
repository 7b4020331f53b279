"""Finds the Operating Day and Settlement Interval that each row of a file is about."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

import polars as pl

from core import market_time
from core.tables import cells
from core.tables.layout import Load, Outcome
from core.tables.reader import Table
from metering.determinants import RTMG, Determinant
from metering.store import readings_of


class HourEndings:
    """Adds `index` from `day`, `hour`, and any `quarter` and `repeated`.

    In a file with no flag, the long day either gives hour ending 2 twice, the first seen first, or
    numbers its hours 1 to 25. The short day may likewise be numbered 1 to 23. Since only the whole
    day tells which, those days' rows are held back until `remainder` is called.
    """

    def __init__(self, table: Table, *, per_hour: int = 4, by: str = "series") -> None:
        self.table, self.per_hour, self.by = table, per_hour, by
        self.held: list[pl.DataFrame] = []

    def place(self, frame: pl.DataFrame) -> pl.DataFrame:
        repeated = (
            pl.col("repeated").cast(pl.Boolean) if "repeated" in frame else pl.lit(None, pl.Boolean)
        )
        quarter = pl.col("quarter").cast(pl.Int64) if self.per_hour > 1 else pl.lit(1, pl.Int64)
        frame = frame.with_columns(quarter=quarter, repeated=repeated.fill_null(False))
        if frame["quarter"].has_nulls():
            hourly = frame.filter(pl.col("quarter").is_null()).drop("quarter")
            quarters = hourly.join(pl.DataFrame({"quarter": [1, 2, 3, 4]}), how="cross")
            frame = pl.concat([frame.drop_nulls("quarter"), quarters], how="diagonal")
        if odd := [day for day in frame["day"].unique() if market_time.interval_count(day) != 96]:
            self.held.append(frame.filter(pl.col("day").is_in(odd)))
            frame = frame.filter(~pl.col("day").is_in(odd))
        return self._by_name(frame)

    def remainder(self) -> Iterator[pl.DataFrame]:
        held = pl.concat(self.held, how="diagonal_relaxed").partition_by("day") if self.held else []
        for frame in held:
            count, hours = market_time.interval_count(frame["day"][0]) // 4, set(frame["hour"])
            is_flagged = frame["repeated"].any()
            if not is_flagged and (25 in hours if count == 25 else hours == set(range(1, 24))):
                yield frame.with_columns(
                    index=(pl.col("hour") - 1) * self.per_hour + pl.col("quarter") - 1
                )
                continue
            if count == 25 and not is_flagged:
                turn = pl.int_range(pl.len()).over(self.by, "hour", "quarter")
                times = pl.len().over(self.by, "hour", "quarter")
                # An hour that comes twice as often as the others is the repeated one.
                is_twice = (pl.col("hour") == 2) & (
                    times
                    == 2 * frame.filter(pl.col("hour") != 2).select(times.max()).fill_null(1).item()
                )
                frame = frame.with_columns(repeated=is_twice & (turn % 2 == 1))
            yield self._by_name(frame)

    def _by_name(self, frame: pl.DataFrame) -> pl.DataFrame:
        def first_index(day: date, hour: int, repeated: bool) -> int:
            name = market_time.IntervalName(hour, 1, repeated)
            return market_time.interval_index(day, name) * self.per_hour // 4

        frame = self.table.derive(
            frame, "index", ["day", "hour", "repeated"], first_index, blame="hour"
        )
        return frame.with_columns(pl.col("index") + pl.col("quarter") - 1)


def store_by_hour_ending(
    table: Table,
    batches: Iterable[pl.DataFrame],
    load: Load,
    kind: Determinant = RTMG,
    by: str = "series",
) -> Outcome:
    hours = HourEndings(table, per_hour=3600 // kind.seconds, by=by)
    with readings_of(table, kind) as readings:
        for batch in batches:
            readings.add(hours.place(batch))
        for batch in hours.remainder():
            readings.add(batch)
        return readings.store(load)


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
