"""Finds the Operating Day and Settlement Interval that each row of a file is about."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

import polars as pl

from core import market_time
from core.tables import cells, notes
from core.tables.layout import FileContext, Outcome
from core.tables.reader import FileTable
from metering.layouts.stamps import READ_AS_SECOND, note_ignored_flags
from metering.rules.determinants import RTMG, Determinant
from metering.services.store import Readings, readings_of

# The hour ending that the long day has twice, and the one that the short day lacks.
REPEATED_ENDING = 2
SKIPPED_ENDING = 3
RENAMED = "Hour ending 3 of the short day was read as its second hour, which ends at 03:00"
NO_SUCH_HOUR = "Left out, as rows for hour ending 3, which the clocks skip"


class HourEndings:
    """Adds `index` from `day`, `hour`, and any `quarter` and `repeated`.

    In a file with no flag, the long day either gives hour ending 2 twice, the first seen first, or
    numbers its hours 1 to 25. The short day may likewise be numbered 1 to 23. Since only the whole
    day tells which, those days' rows are held back until `remainder` is called.
    """

    def __init__(
        self, table: FileTable, *, per_hour: int = 4, by: str = "series", is_published: bool = True
    ) -> None:
        """In a file that is not a published report, an hour that the day lacks is a mistake."""
        self.table = table
        self.per_hour = per_hour
        self.by = by
        self.is_published = is_published
        self.held: list[pl.DataFrame] = []

    def place(self, frame: pl.DataFrame) -> pl.DataFrame:
        repeated = (
            pl.col("repeated").cast(pl.Boolean) if "repeated" in frame else pl.lit(None, pl.Boolean)
        )
        quarter = pl.col("quarter").cast(pl.Int64) if self.per_hour > 1 else pl.lit(1, pl.Int64)
        frame = frame.with_columns(quarter=quarter, repeated=repeated)
        if frame["quarter"].has_nulls():
            hourly = frame.filter(pl.col("quarter").is_null()).drop("quarter")
            quarters = hourly.join(pl.DataFrame({"quarter": [1, 2, 3, 4]}), how="cross")
            frame = pl.concat([frame.drop_nulls("quarter"), quarters], how="diagonal")
        if odd := [day for day in frame["day"].unique() if market_time.interval_count(day) != 96]:
            self.held.append(frame.filter(pl.col("day").is_in(odd)))
            frame = frame.filter(~pl.col("day").is_in(odd))
        return self._by_name(frame)

    def remainder(self) -> Iterator[pl.DataFrame]:
        if not self.held:
            return
        for frame in pl.concat(self.held, how="diagonal_relaxed").partition_by("part", "day"):
            is_long = market_time.interval_count(frame["day"][0]) == 100
            hours = set(frame["hour"])
            flagged = set(frame.filter("repeated")["hour"])
            if is_long:
                is_numbered = 25 in hours and flagged <= {SKIPPED_ENDING}
            else:
                is_numbered = hours == set(range(1, 24)) and not flagged
            if is_numbered:
                first = (pl.col("hour") - 1) * self.per_hour
                yield frame.with_columns(index=first + pl.col("quarter") - 1)
            elif is_long:
                yield self._by_name(self._long_day(frame))
            else:
                yield self._by_name(self._short_day(frame, hours))

    def _long_day(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Decides `repeated` for the rows of hour ending 2 that have no flag."""
        # Some reports flag the repeated hour, but name it for the end that it has in daylight time.
        is_renamed = pl.col("repeated") & (pl.col("hour") == SKIPPED_ENDING)
        frame = frame.with_columns(hour=pl.when(is_renamed).then(REPEATED_ENDING).otherwise("hour"))
        is_open = pl.col("repeated").is_null() & (pl.col("hour") == REPEATED_ENDING)
        if frame.filter(is_open).is_empty():
            return frame
        version = [self.by, "updated"] if "updated" in frame else [self.by]
        slot = [*version, "hour", "quarter"]
        times = pl.len().over(slot)
        others = frame.filter(pl.col("hour") != REPEATED_ENDING)
        # An hour that comes twice as often as the others is the repeated one.
        is_twice = times == 2 * others.select(times.max()).fill_null(1).item()
        has_second = pl.col("repeated").any().over(slot)
        is_second = is_twice & (pl.int_range(pl.len()).over(slot) % 2 == 1) & ~has_second
        frame = frame.with_columns(
            is_guess=is_open & ~has_second,
            repeated=pl.when(is_open).then(is_second).otherwise("repeated"),
        )
        guessed = frame.filter("is_guess")["repeated"]
        self.table.note(notes.REPEATED_HOUR, rows=int((~guessed).sum()))
        self.table.note(READ_AS_SECOND, rows=int(guessed.sum()))
        return frame

    def _short_day(self, frame: pl.DataFrame, hours: set[int]) -> pl.DataFrame:
        """Reads the rows of hour ending 3, where the day's other hours tell how."""
        if not self.is_published or hours == {SKIPPED_ENDING}:
            return frame
        is_skipped = pl.col("hour") == SKIPPED_ENDING
        count = frame.filter(is_skipped).height
        if REPEATED_ENDING in hours:
            self.table.note(NO_SUCH_HOUR, rows=count)
            return frame.filter(~is_skipped)
        self.table.note(RENAMED, rows=count)
        return frame.with_columns(hour=pl.when(is_skipped).then(REPEATED_ENDING).otherwise("hour"))

    def _by_name(self, frame: pl.DataFrame) -> pl.DataFrame:
        def first_index(day: date, hour: int, repeated: bool) -> int:
            name = market_time.IntervalName(hour, quarter=1, repeated=repeated)
            return market_time.interval_index(day, name) * self.per_hour // 4

        frame = frame.with_columns(pl.col("repeated").fill_null(value=False))
        frame = self.table.derive(
            frame, "index", ["day", "hour", "repeated"], first_index, blame="hour"
        )
        return frame.with_columns(pl.col("index") + pl.col("quarter") - 1)


def store_by_hour_ending(
    table: FileTable,
    batches: Iterable[pl.DataFrame],
    load: FileContext,
    kind: Determinant = RTMG,
    by: str = "series",
    *,
    readings_class: type[Readings] = Readings,
    is_published: bool = True,
) -> Outcome:
    """Places each batch's rows by their hour ending, and stores them."""
    hours = HourEndings(table, per_hour=3600 // kind.seconds, by=by, is_published=is_published)
    with readings_of(table, kind, readings_class) as readings:
        for batch in batches:
            if batch.height:
                readings.add(hours.place(batch))
        for batch in hours.remainder():
            readings.add(batch)
        return readings.store(load)


def stamp(cell: str) -> str:
    """The cell that gives an interval's end, in ISO form.

    Kept as text, since only the order of rows can place a time in the repeated hour.
    """
    moment = cells.moment(cell)
    _ending(moment, second_pass=False)
    return moment.isoformat()


class _Ending(NamedTuple):
    """A Settlement Interval, and whether its stamp was in the hour that the clocks skip."""

    day: date
    interval: int
    is_moved: bool


def _ending(moment: datetime, *, second_pass: bool) -> _Ending:
    """The interval that ends at the stamp."""
    try:
        day, index = market_time.interval_ending(moment, second_pass=second_pass)
        return _Ending(day, index, is_moved=False)
    except ValueError:
        _, note = cells.published_time(moment)
        if note != notes.SKIPPED_HOUR:
            raise
    day, index = market_time.interval_ending(moment + market_time.HOUR, second_pass=False)
    return _Ending(day, index, is_moved=True)


class EndStamps:
    """Adds `day` and `index` from `stamp`, the end of each interval.

    On the long day the stamps of one hour come twice. A `repeated` flag or the interval's `number`
    tells them apart where the file has one. Otherwise the first that is seen is the first.
    """

    def __init__(self, table: FileTable | None = None) -> None:
        """`table` is told of each guess."""
        self.table = table
        self.notes = table.notes if table else notes.Notes()
        self.seen: Counter[tuple[object, ...]] = Counter()

    def place(self, frame: pl.DataFrame) -> pl.DataFrame:
        is_utc = self.table and "utc" in self.table.heading(frame["part"][0], "stamp").lower()
        passes = []
        for text in frame["stamp"].unique():
            moment = datetime.fromisoformat(text)
            if is_utc and not moment.tzinfo:
                moment = moment.replace(tzinfo=UTC)
            first = _ending(moment, second_pass=False)
            second = _ending(moment, second_pass=True)
            passes.append((text, first.day, first.interval, second.interval, first.is_moved))
        names = ["stamp", "day", "index", "second", "is_moved"]
        lookup = pl.DataFrame(passes, names, orient="row")
        frame = frame.join(lookup, on="stamp", maintain_order="left")
        self.notes.add(notes.SKIPPED_HOUR, rows=int(frame["is_moved"].sum()))
        if not frame["is_moved"].any():
            frame = frame.drop("is_moved")
        is_repeated = pl.col("index") != pl.col("second")
        repeated = frame.filter(is_repeated)
        if repeated.height:
            choices = [self._choose(row) for row in repeated.iter_rows(named=True)]
            schema = {"index": pl.Int64, "first_index": pl.Int64}
            repeated = repeated.with_columns(pl.DataFrame(choices, schema, orient="row"))
            frame = pl.concat([frame.filter(~is_repeated), repeated], how="diagonal")
        note_ignored_flags(self.notes, frame, per_hour=4)
        return frame

    def _choose(self, row: dict[str, Any]) -> tuple[int, int | None]:
        """The row's interval and, if it is only guessed to be the second, the first of the two."""
        key = row["part"], row["series"], row["stamp"], row.get("updated")
        self.seen[key] += 1
        if row.get("repeated") is not None:
            is_second = row["repeated"]
        elif row.get("number") in (row["index"] + 1, row["second"] + 1):
            is_second = row["number"] == row["second"] + 1
        else:
            is_second = self.seen[key] % 2 == 0
            self.notes.add(READ_AS_SECOND if is_second else notes.REPEATED_HOUR, rows=1)
            if is_second:
                return row["second"], row["index"]
        return row["second" if is_second else "index"], None
