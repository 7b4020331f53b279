"""Keeps a file from replacing what a newer or a more exact report gave in an earlier upload."""

from collections.abc import Iterable
from datetime import date, datetime
from io import BytesIO
from typing import Any

import polars as pl

from core.tables import parts
from core.tables.layout import FileContext
from core.tables.reader import FileTable
from metering.models import UpdateLog
from metering.rules.determinants import RTLMP, Determinant
from metering.services import day_locks
from metering.services.updates import INSTANT, SLOT

POSTED_EARLIER = "Left out, as ERCOT posted them before a file that is already loaded"
BUS_HOLDS = "Left out, as LMPs of Settlement Points that share a name with an Electrical Bus"

POSTINGS = pl.Schema({"series": pl.Int32(), "index": pl.Int32(), "posted": INSTANT})
BUSES = pl.Schema({"series": pl.Int32()})


class DayLog:
    """A table about one sender's files for one Operating Day, kept beside their update times."""

    def __init__(self, name: str, schema: pl.Schema, day: date, load: FileContext) -> None:
        day_locks.lock_log(day, name, load.actor.organisation_id)
        self.schema = schema
        self.key: dict[str, Any] = {
            "sender": load.actor.organisation,
            "determinant": name,
            "operating_day": day,
        }

    def read(self) -> pl.DataFrame:
        stored = UpdateLog.objects.filter(**self.key).first()
        return pl.read_parquet(bytes(stored.rows)) if stored else self.schema.to_frame()

    def write(self, rows: pl.DataFrame) -> None:
        file = BytesIO()
        rows.write_parquet(file)
        UpdateLog.objects.update_or_create(**self.key, defaults={"rows": file.getvalue()})


def without_earlier_postings(
    table: FileTable, readings: pl.DataFrame, kind: Determinant, day: date, load: FileContext
) -> pl.DataFrame:
    """The readings, less those of intervals that a file with a later posting stamp has given.

    A row's own update time says more than its file's stamp. A price correction always applies.
    """
    if load.is_repeat:
        return readings  # A file with a stamp never goes ahead of another.
    stamps = {part: _posted_at(table, part, load) for part in readings["part"].unique()}
    if "original" in readings or not any(stamps.values()):
        return readings
    log = DayLog(f"{kind.name} posted", POSTINGS, day, load)
    logged = log.read()
    rows = readings.with_columns(posted=pl.col("part").replace_strict(stamps, return_dtype=INSTANT))
    known = pl.concat([logged, rows.select(POSTINGS.names()).drop_nulls()])
    log.write(known.sort(*SLOT, "posted").filter(_is_last_of_slot()))
    if logged.is_empty():
        return readings

    rows = rows.join(logged.rename({"posted": "newest"}), SLOT, "left", maintain_order="left")
    is_earlier = pl.col("posted") < pl.col("newest")
    if "updated" in rows:
        is_earlier &= pl.col("updated").is_null()
    kept = rows.filter(~is_earlier.fill_null(value=False))
    table.note(POSTED_EARLIER, rows=rows.height - kept.height)
    return kept.drop("posted", "newest")


def has_postings(table: FileTable, part_numbers: Iterable[int], load: FileContext) -> bool:
    """Whether ERCOT's stamps, and not the order of uploads, say which file holds."""
    return any(_posted_at(table, part, load) for part in part_numbers)


def _is_last_of_slot() -> pl.Expr:
    """Whether each row is the last of its slot, for rows sorted by slot.

    Grouping a day's five million LMPs would take far more memory.
    """
    return pl.any_horizontal(pl.col(name).ne_missing(pl.col(name).shift(-1)) for name in SLOT)


def _posted_at(table: FileTable, part: int, load: FileContext) -> datetime | None:
    """When the file was posted.

    Only ERCOT's own stamp counts. Another date in a name may be the day that the file covers.
    """
    for name in (table.part(part).name, load.upload.name):
        if parts.POSTING.search(name):
            return parts.published_at(name)
    return None


def without_points_named_as_buses(
    table: FileTable, readings: pl.DataFrame, day: date, load: FileContext
) -> pl.DataFrame:
    """The LMPs, less a Settlement Point's where a bus of its name has LMPs for the day."""
    if "is_point" not in readings:
        return readings
    log = DayLog(f"{RTLMP.name} buses", BUSES, day, load)
    logged = log.read()
    given = readings.select(pl.col("series").filter(~pl.col("is_point")).unique())
    buses = pl.concat([logged, given]).unique()
    if buses.height > logged.height:
        log.write(buses)
    if not readings["is_point"].any():
        return readings.drop("is_point")
    kept = readings.filter(
        ~(pl.col("is_point") & pl.col("series").is_in(buses["series"].to_list()))
    )
    table.note(BUS_HOLDS, rows=readings.height - kept.height)
    return kept.drop("is_point")
