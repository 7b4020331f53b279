"""Keeps the order in which files were sent, when a later one is stored before an earlier one."""

from collections.abc import Collection
from datetime import date

import numpy as np
import polars as pl

from core.files.models import Upload
from core.tables.reader import FileTable
from metering.models import SeriesDay, SeriesDayQuerySet
from metering.packing.days import align, decode
from metering.rules.determinants import Determinant

OVERTAKEN = "Left out, as a file that was sent later has already changed those intervals"
SLOTS = pl.Schema({"series": pl.Int32(), "index": pl.Int32()})


def _from_later_files(upload: Upload) -> SeriesDayQuerySet:
    return SeriesDay.objects.filter(upload__gt=upload.pk).order_by()


def busy_days(upload: Upload, kind: Determinant) -> set[date]:
    """The days for which files that were sent later have stored the determinant."""
    later = _from_later_files(upload).filter(series__determinant=kind.name)
    return set(later.values_list("operating_day", flat=True).distinct())


def without_overtaken(
    table: FileTable, readings: pl.DataFrame, kind: Determinant, day: date, upload: Upload
) -> pl.DataFrame:
    """The readings, less those that a later file has changed. A row's update time says more."""
    later = _from_later_files(upload).filter(operating_day=day)
    series = set(later.values_list("series", flat=True)).intersection(readings["series"].unique())
    if not series:
        return readings
    changed = _changed_later(series, kind, day, upload).with_columns(is_overtaken=True)
    rows = readings.join(changed, SLOTS.names(), "left", maintain_order="left")
    is_overtaken = pl.col("is_overtaken").fill_null(value=False)
    if "updated" in rows:
        is_overtaken &= pl.col("updated").is_null()
    kept = rows.filter(~is_overtaken).drop("is_overtaken")
    table.note(OVERTAKEN, rows=readings.height - kept.height)
    return kept


def _changed_later(
    series: Collection[int], kind: Determinant, day: date, upload: Upload
) -> pl.DataFrame:
    stored = SeriesDay.objects.filter(operating_day=day, series__in=series).order_by("version")
    before: dict[int, bytes] = {}
    frames = [SLOTS.to_frame()]
    for series_id, upload_id, packed in stored.values_list("series", "upload", "packed"):
        if upload_id > upload.pk:
            aligned = align(decode(packed, kind), before.get(series_id), kind)
            differs = (aligned.stored != aligned.proposed).any(axis=0)
            places = aligned.seconds[differs] if kind.is_by_run else np.flatnonzero(differs)
            frames.append(pl.DataFrame([np.full(len(places), series_id), places], SLOTS))
        before[series_id] = bytes(packed)
    return pl.concat(frames).unique()
