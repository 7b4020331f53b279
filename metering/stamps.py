"""Finds the Operating Day and the second of that day for each row's time stamp."""

import re
from collections import Counter
from datetime import UTC, date, datetime
from functools import lru_cache

import polars as pl

from core import market_time
from core.tables import cells, notes
from core.tables.columns import looked_up
from core.tables.reader import Table

PLACES = {
    "minute": pl.String,
    "day": pl.Date,
    "index": pl.Int64,
    "second_pass": pl.Int64,
    "is_moved": pl.Boolean,
}
READ_AS_SECOND = "Times that come again in the repeated hour were read as the second of the two"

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
def _place(text: str, is_utc: bool) -> tuple[str, date, int, int, bool]:
    moment = datetime.fromisoformat(text)
    if is_utc and not moment.tzinfo:
        moment = moment.replace(tzinfo=UTC)
    first, note = cells.published_time(moment, second_pass=False)
    second, _ = cells.published_time(moment, second_pass=True)
    day = market_time.operating_day(first)
    is_moved = note == notes.SKIPPED_HOUR
    return (
        text,
        day,
        market_time.second_of(first, day),
        market_time.second_of(second, day),
        is_moved,
    )


class Stamps:
    """With no `repeated` flag, a subject's stamps are in the second pass once they go backward."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.latest: dict[tuple[object, date], int] = {}
        self.turned: Counter[tuple[object, date]] = Counter()
        self.seen: set[tuple[object, date, int]] = set()

    def place(self, frame: pl.DataFrame, by: str = "series") -> pl.DataFrame:
        if frame.is_empty():
            return frame.with_columns(day=pl.lit(None, pl.Date), index=pl.lit(None, pl.Int64))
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
            "stamp", "day", "is_moved", pl.col("index", "second_pass") + pl.col("seconds")
        )
        if lookup["is_moved"].any():
            frame = looked_up(frame, ["stamp"], lookup)
            self.table.note(notes.SKIPPED_HOUR, rows=int(frame["is_moved"].sum()))
        else:
            frame = looked_up(frame, ["stamp"], lookup.drop("is_moved"))
        is_twice = pl.col("index") != pl.col("second_pass")
        if not frame.select(is_twice.any()).item():
            return frame
        twice = frame.filter(is_twice)
        is_second = self._second_passes(twice, by)
        twice = twice.with_columns(index=pl.when(is_second).then("second_pass").otherwise("index"))
        return pl.concat([frame.filter(~is_twice), twice])

    def _second_passes(self, rows: pl.DataFrame, by: str) -> pl.Series:
        """Whether each row of the repeated hour is in its second pass. A flag always decides."""
        no_flags = pl.repeat(None, rows.height, dtype=pl.Boolean, eager=True)
        flags = rows.get_column("repeated", default=no_flags).cast(pl.Boolean)
        if not flags.has_nulls():
            return flags
        # Each part, and each version within it, goes through the hour on its own.
        subjects = rows.select(name for name in (by, "part", "updated") if name in rows).rows()
        guesses = pl.Series(map(self._is_second, subjects, rows["day"], rows["index"]))
        guessed = guesses.filter(flags.is_null())
        self.table.note(notes.REPEATED_HOUR, rows=int((~guessed).sum()))
        self.table.note(READ_AS_SECOND, rows=int(guessed.sum()))
        return flags.fill_null(guesses)

    def _is_second(self, subject: object, day: date, second: int) -> bool:
        key = subject, day
        if second < self.latest.get(key, 0):
            self.turned[key] += 1
        self.latest[key] = second
        # In a sorted file, the two passes stand side by side.
        is_again = (*key, second) in self.seen
        self.seen.add((*key, second))
        return is_again or self.turned[key] % 2 == 1
