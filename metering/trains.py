"""Chooses the configuration whose row speaks for a Combined Cycle Train at each run or hour."""

from datetime import date
from io import BytesIO

import polars as pl

from metering.determinants import STATUSES
from metering.models import ConfigurationDay

SLOT = ("series", "index")
OUT = STATUSES.index("OUT")
IS_ON_LINE = pl.col("status") < OUT


def speaking(readings: pl.DataFrame, day: date) -> pl.DataFrame:
    """On-Line goes before Off-Line, that before OUT, and then the higher HSL.

    Where a file puts no configuration On-Line, what earlier files said of the others still holds.
    """
    is_own = pl.col("configuration").is_null()
    given = readings.filter(~is_own)
    if given.is_empty():
        return readings
    undecided = given.filter(~IS_ON_LINE.any().over(SLOT))
    earlier = _remember(given, day).join(undecided, on=SLOT, how="semi")
    tier = pl.when(IS_ON_LINE).then(2).when(pl.col("status") == OUT).then(0).otherwise(1)
    chosen = (
        pl.concat([earlier, given], how="diagonal")
        .sort(tier, "hsl", "configuration")
        .unique(SLOT, keep="last")
    )
    return pl.concat(
        [readings.filter(is_own).join(chosen, on=SLOT, how="anti"), chosen], how="diagonal"
    )


def _remember(given: pl.DataFrame, day: date) -> pl.DataFrame:
    """Lays the rows over the stored ones, and returns those that they do not replace."""
    given, key = given.drop("part", "row"), [*SLOT, "configuration"]
    stored = ConfigurationDay.objects.filter(operating_day=day, series__in=given["series"].unique())
    frames = [pl.read_parquet(bytes(each)) for each in stored.values_list("rows", flat=True)]
    kept = pl.concat([given.clear(), *frames]).join(given, on=key, how="anti")
    by_train = pl.concat([kept, given.unique(key)]).partition_by("series", as_dict=True)
    ConfigurationDay.objects.bulk_create(
        [
            ConfigurationDay(series_id=series, operating_day=day, rows=_parquet(rows))
            for (series,), rows in by_train.items()
        ],
        update_conflicts=True,
        unique_fields=["series", "operating_day"],
        update_fields=["rows"],
    )
    return kept


def _parquet(rows: pl.DataFrame) -> bytes:
    rows.write_parquet(file := BytesIO())
    return file.getvalue()
