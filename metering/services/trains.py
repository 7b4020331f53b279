"""Chooses the configuration whose row speaks for a Combined Cycle Train at each run or hour."""

from collections.abc import Iterable, Mapping
from datetime import date
from io import BytesIO

import polars as pl

from metering.models import ConfigurationDay
from metering.rules.determinants import STATUSES

SLOT = ("series", "index")
ROW = (*SLOT, "configuration")
OUT = STATUSES.index("OUT")
IS_ON_LINE = pl.col("status") < OUT


def speaking(readings: pl.DataFrame, day: date) -> pl.DataFrame:
    """The readings, with one row for each train at each run or hour.

    On-Line goes before Off-Line, that before OUT, and then the higher HSL.

    Where a file puts no configuration On-Line, what earlier files said of the others still holds.
    So it does where rows have update times, and then the last to be put On-Line goes first.
    """
    given = _configuration_rows(readings)
    if given.is_empty():
        return readings
    return _best_rows(readings, _remember(given, day))


def proposed(
    readings: pl.DataFrame, day: date, waiting: Mapping[int, bytes]
) -> tuple[pl.DataFrame, dict[int, bytes]]:
    """Like `speaking`, but it remembers nothing, and counts the rows that are `waiting` too.

    It also returns each train's proposed rows, for `remember` if they are accepted.
    """
    given = _configuration_rows(readings)
    if given.is_empty():
        return readings, {}
    earlier = _not_replaced(waiting.values(), given)
    rows = pl.concat([earlier, given], how="diagonal")
    stored = _not_replaced(_stored(given, day), rows)
    return _best_rows(readings, pl.concat([stored, earlier], how="diagonal")), _by_train(rows)


def remember(rows: bytes, day: date) -> None:
    """Keep a train's proposed rows, now that they are accepted."""
    _remember(pl.read_parquet(rows), day)


def _configuration_rows(readings: pl.DataFrame) -> pl.DataFrame:
    return (
        readings.drop_nulls("configuration")
        .drop("part", "row", "submitted", strict=False)
        .unique(ROW)
    )


def _best_rows(readings: pl.DataFrame, earlier: pl.DataFrame) -> pl.DataFrame:
    is_own = pl.col("configuration").is_null()
    given = readings.filter(~is_own)
    is_untimed = pl.col("updated").is_null() if "updated" in given else pl.lit(value=True)
    undecided = given.filter(~(IS_ON_LINE & is_untimed).any().over(SLOT))
    rivals = pl.concat([earlier.join(undecided, on=SLOT, how="semi"), given], how="diagonal")
    tier = pl.when(IS_ON_LINE).then(2).when(pl.col("status") == OUT).then(0).otherwise(1)
    recency = [pl.when(IS_ON_LINE).then("updated")] if "updated" in rivals else []
    best = rivals.sort(tier, *recency, "hsl", "configuration").unique(SLOT, keep="last")
    return pl.concat(
        [readings.filter(is_own).join(best, on=SLOT, how="anti"), best], how="diagonal"
    )


def _stored(given: pl.DataFrame, day: date) -> Iterable[bytes]:
    stored = ConfigurationDay.objects.filter(operating_day=day, series__in=given["series"].unique())
    return map(bytes, stored.values_list("rows", flat=True))


def _not_replaced(files: Iterable[bytes], given: pl.DataFrame) -> pl.DataFrame:
    frames = [pl.read_parquet(each) for each in files]
    return pl.concat([given.clear(), *frames], how="diagonal").join(given, on=ROW, how="anti")


def _remember(given: pl.DataFrame, day: date) -> pl.DataFrame:
    """Lays the rows over the stored ones, and returns those that they do not replace."""
    kept = _not_replaced(_stored(given, day), given)
    ConfigurationDay.objects.bulk_create(
        [
            ConfigurationDay(series_id=series, operating_day=day, rows=rows)
            for series, rows in _by_train(pl.concat([kept, given], how="diagonal")).items()
        ],
        update_conflicts=True,
        unique_fields=["series", "operating_day"],
        update_fields=["rows"],
    )
    return kept


def _by_train(rows: pl.DataFrame) -> dict[int, bytes]:
    files = {}
    for (series,), own in rows.partition_by("series", as_dict=True).items():
        file = BytesIO()
        own.write_parquet(file)
        files[series] = file.getvalue()
    return files
