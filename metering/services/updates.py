"""Decides which row holds where a day's readings give several for one interval.

A later update time goes before an earlier one, and then a later part before an earlier one. The
times are logged, so the result is the same whether the rows come in one file or in several.
"""

from collections.abc import Sequence
from datetime import date
from io import BytesIO
from typing import Any

import polars as pl

from core.tables.layout import FileContext
from core.tables.notes import Notes
from core.tables.reader import FileTable
from metering.models import UpdateLog
from metering.packing.codec import GAP
from metering.rules.determinants import DASPP, PRICES, RTLMP, Determinant
from metering.services import day_locks

SLOT = ["series", "index"]
INSTANT = pl.Datetime("us", "UTC")
# `original` is the price that one of ERCOT's corrections replaced, or GAP if it did not say.
LOGGED = pl.Schema(
    {
        "series": pl.Int32(),
        "index": pl.Int32(),
        "configuration": pl.String(),
        "updated": INSTANT,
        "original": pl.Int64(),
    }
)
CORRECTED_KINDS = (*PRICES, DASPP.name, RTLMP.name)

REPLACED = "Replaced by a later version of the same interval"
OUTDATED = "Left out, as older than rows that were loaded before"
SINCE_CORRECTED = "Left out, as prices that ERCOT has since corrected"
DISPLACED = "Left out, as times in the hour that the clocks skip, which other rows give correctly"
COPIES = "Left out of the second of the two hours, as copies in a file that repeats other rows too"
SAME_TIME = "Versions of one interval have the same update time, so the last in the file was used"


def has_repeats(readings: pl.DataFrame) -> bool:
    """Whether any interval has more than one row."""
    slots = readings["series"].cast(pl.Int64) * 2**32 + readings["index"]
    return slots.n_unique() < readings.height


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


def without_displaced(table: FileTable, rows: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """A row that was moved out of the skipped hour gives way to one that names its new time."""
    if "is_moved" not in rows:
        return rows
    is_moved = pl.col("is_moved").fill_null(value=False)
    kept = rows.filter(~is_moved | is_moved.all().over(*keys, "part"))
    table.note(DISPLACED, rows=rows.height - kept.height)
    return kept.drop("is_moved")


def collapsed(rows: pl.DataFrame, keys: Sequence[str], kind: Determinant) -> pl.DataFrame:
    """One row for each key, as if the rows were stored one after another."""
    # A SCED run is replaced whole. In other data, a blank keeps the earlier value.
    kept_fields = () if kind.is_by_run else kind.fields
    columns = []
    for name in rows.drop(keys).columns:
        if name in kept_fields:
            columns.append(pl.col(name).drop_nulls().last())
        elif name == "original":
            columns.append(pl.col(name).first())
        else:
            columns.append(pl.col(name).last())
    return rows.group_by(keys).agg(columns).select(rows.columns)


class Updates:
    """The update times of one sender's rows for one Operating Day."""

    def __init__(self, table: FileTable, kind: Determinant, day: date, load: FileContext) -> None:
        self.table = table
        self.kind = kind
        self.day = day
        self.sender_id = load.actor.organisation_id
        self.key: dict[str, Any] = {
            "sender": load.actor.organisation,
            "determinant": kind.name,
            "operating_day": day,
        }

    def current(self, readings: pl.DataFrame) -> pl.DataFrame:
        """The rows that nothing newer has outdated, with one version of each in a part."""
        is_timed = "updated" in readings and readings["updated"].count() > 0
        if not (is_timed or self.kind.name in CORRECTED_KINDS):
            return readings
        is_correction = "original" in readings
        if is_timed or is_correction:
            day_locks.lock_log(self.day, self.kind.name, self.sender_id)
        log = self._read_log()
        if not is_correction:
            readings = self._not_since_corrected(readings, log)
        if is_timed or is_correction:
            self._write_log(readings, log)
        if not is_timed:
            return readings
        keys = [*SLOT, "configuration"] if "configuration" in readings else SLOT
        if has_repeats(readings):
            readings = self._latest_in_each_part(readings, keys)
            readings = self._not_after_a_newer_part(readings, keys)
        return self._not_outdated(readings, keys, log)

    def _not_since_corrected(self, readings: pl.DataFrame, log: pl.DataFrame) -> pl.DataFrame:
        """What has not been corrected since, so that a day's first prices, loaded after their
        correction, do not undo it.
        """
        corrected = log.drop_nulls("original").select(*SLOT, value="original")
        if corrected.is_empty():
            return readings
        kept = readings.join(corrected, [*SLOT, "value"], "anti", maintain_order="left")
        # Where the original is not known, any price may be it.
        kept = kept.join(corrected.filter(value=GAP), SLOT, "anti", maintain_order="left")
        self.table.note(SINCE_CORRECTED, rows=readings.height - kept.height)
        return kept

    def _latest_in_each_part(self, readings: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
        keys = [*keys, "part"]
        times = [name for name in ("updated", "submitted") if name in readings]
        timed = readings.drop_nulls("updated").sort(*times, "row")
        versions = timed.unique([*keys, *times, *(self.kind.fields or ["value"])])
        self.table.note(SAME_TIME, rows=versions.height - versions.n_unique([*keys, *times]))
        latest = collapsed(timed, keys, self.kind)
        untimed = readings.filter(pl.col("updated").is_null())
        kept = pl.concat([untimed.join(latest, keys, "anti", nulls_equal=True), latest])
        self.table.note(REPLACED, rows=readings.height - kept.height)
        return kept.sort("part", "row")

    def _not_after_a_newer_part(self, readings: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
        if readings["part"].n_unique() == 1:
            return readings
        is_outdated = pl.col("updated") < pl.col("updated").cum_max().over(keys)
        return self._without(readings, is_outdated)

    def _not_outdated(
        self, readings: pl.DataFrame, keys: list[str], log: pl.DataFrame
    ) -> pl.DataFrame:
        if log.is_empty():
            return readings
        if "configuration" not in keys:
            log = log.filter(pl.col("configuration").is_null())
        newest = log.group_by(keys).agg(logged=pl.col("updated").max())
        joined = readings.join(newest, keys, "left", nulls_equal=True, maintain_order="left")
        return self._without(joined, pl.col("updated") < pl.col("logged")).drop("logged")

    def _without(self, readings: pl.DataFrame, is_outdated: pl.Expr) -> pl.DataFrame:
        kept = readings.filter(~is_outdated.fill_null(value=False))
        self.table.note(OUTDATED, rows=readings.height - kept.height)
        return kept

    def _read_log(self) -> pl.DataFrame:
        stored = UpdateLog.objects.filter(**self.key).first()
        return pl.read_parquet(bytes(stored.rows)) if stored else LOGGED.to_frame()

    def _write_log(self, readings: pl.DataFrame, log: pl.DataFrame) -> None:
        given = readings
        if "original" in given:
            original = pl.col("original").fill_null(GAP)
            given = given.with_columns(original=pl.when(original != pl.col("value")).then(original))
        given = given.select(name for name in LOGGED if name in given)
        rows = pl.concat([log, given], how="diagonal")
        rows = rows.filter(pl.any_horizontal(pl.col("updated", "original").is_not_null()))
        if has_repeats(rows):
            rows = rows.group_by(pl.exclude("updated")).agg(pl.col("updated").max())
        file = BytesIO()
        rows.select(LOGGED.names()).write_parquet(file)
        UpdateLog.objects.update_or_create(**self.key, defaults={"rows": file.getvalue()})
