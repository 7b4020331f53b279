"""Finds the Operating Day and the second of that day for each row's time stamp."""

from collections import Counter
from datetime import UTC, date, datetime
from functools import lru_cache

import polars as pl

from core import market_time
from core.tables import cells
from core.tables.reader import Table

PLACES = {"stamp": pl.String, "day": pl.Date, "index": pl.Int64, "second_pass": pl.Int64}


@lru_cache(maxsize=100_000)
def stamp(cell: str) -> str:
    """Kept as text, since a flag or the order of rows must place a time in the repeated hour."""
    return cells.moment(cell).isoformat()


@lru_cache(maxsize=100_000)
def _place(text: str, is_utc: bool) -> tuple[str, date, int, int]:
    moment = datetime.fromisoformat(text)
    if is_utc and not moment.tzinfo:
        moment = moment.replace(tzinfo=UTC)
    first, second = (market_time.resolve(moment, second_pass=each) for each in (False, True))
    day = market_time.operating_day(first)
    return text, day, market_time.second_of(first, day), market_time.second_of(second, day)


class Stamps:
    """With no `repeated` flag, a subject's stamps are in the second pass once they go backwards."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.latest: dict[tuple[object, date], int] = {}
        self.turned: Counter[tuple[object, date]] = Counter()
        self.seen: set[tuple[object, date, int]] = set()

    def place(self, frame: pl.DataFrame, by: str = "series") -> pl.DataFrame:
        is_utc = "utc" in self.table.heading(frame["part"][0], "stamp").lower()
        places = []
        for text in frame["stamp"].unique():
            try:
                places.append(_place(text, is_utc))
            except ValueError as error:
                self.table.problem_in_rows(
                    frame.filter(pl.col("stamp") == text).head(1), "stamp", str(error)
                )
        frame = frame.join(
            pl.DataFrame(places, PLACES, orient="row"), on="stamp", maintain_order="left"
        )
        is_twice = pl.col("index") != pl.col("second_pass")
        if not frame.select(is_twice.any()).item():
            return frame
        twice = frame.filter(is_twice)
        if "repeated" in frame and not twice["repeated"].has_nulls():
            is_second = twice["repeated"]
        else:
            is_second = pl.Series(
                [self._is_second(*row) for row in twice.select(by, "day", "index").iter_rows()]
            )
        twice = twice.with_columns(index=pl.when(is_second).then("second_pass").otherwise("index"))
        return pl.concat([frame.filter(~is_twice), twice])

    def _is_second(self, subject: object, day: date, second: int) -> bool:
        key = subject, day
        if second < self.latest.get(key, 0):
            self.turned[key] += 1
        self.latest[key] = second
        is_again = (
            *key,
            second,
        ) in self.seen  # In a sorted file, the two passes stand side by side.
        self.seen.add((*key, second))
        return is_again or self.turned[key] % 2 == 1
