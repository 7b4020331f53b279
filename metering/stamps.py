"""Finds the Operating Day and the second of that day for each row's time stamp."""

import re
from collections import Counter
from datetime import UTC, date, datetime
from functools import lru_cache

import polars as pl

from core import market_time
from core.tables import cells
from core.tables.columns import looked_up
from core.tables.reader import Table

PLACES = {"minute": pl.String, "day": pl.Date, "index": pl.Int64, "second_pass": pl.Int64}


# Samples come every few seconds, so stamps are read and placed by the minute.
WITH_SECONDS = re.compile(r"(.*[ T](?!24)\d\d?:\d\d:)([0-5][0-9])(Z|[-+]\d\d:\d\d)?")


@lru_cache(maxsize=100_000)
def _iso(cell: str) -> str:
    return cells.moment(cell).isoformat()


def stamp(cell: str) -> str:
    """Kept as text, since a flag or the order of rows must place a time in the repeated hour."""
    if match := WITH_SECONDS.fullmatch(cell):
        try:
            minute = _iso(f"{match[1]}00{match[3] or ''}")
        except ValueError:
            return _iso(cell)  # So that the message quotes the cell.
        return minute[:17] + match[2] + minute[19:]
    return _iso(cell)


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
        each = frame["stamp"].unique()
        parts = pl.DataFrame(
            {
                "stamp": each,
                "minute": each.str.head(17) + "00" + each.str.slice(19),
                "seconds": each.str.slice(17, 2).cast(pl.Int64),
            }
        )
        for text in parts["minute"].unique():
            try:
                places.append(_place(text, is_utc))
            except ValueError as error:
                wrong = frame.join(parts.filter(minute=text), "stamp", maintain_order="left")
                self.table.problem_in_rows(wrong.head(1), "stamp", str(error))
        lookup = parts.join(pl.DataFrame(places, PLACES, orient="row"), "minute").select(
            "stamp", "day", pl.col("index", "second_pass") + pl.col("seconds")
        )
        frame = looked_up(frame, ["stamp"], lookup)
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
