"""Turns a file's readings into stored days.

Readings are first set aside on disk by Operating Day, so memory holds one day however long the
file is. What a file gives is laid over what is stored, and a day that differs is a new version.
A participant's values first pass the gate, which keeps some as proposals.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from core.bulk import copying
from core.tables.layout import Load, Outcome
from core.tables.problems import refuse
from core.tables.reader import Place, Table
from core.tables.spool import Spool, spooled
from metering import trains, versions
from metering.codec import GAP, Units
from metering.determinants import RTMG, Determinant
from metering.models import Series, SeriesDay
from metering.proposals import gate, suppliers, upkeep
from metering.proposals.models import Key
from metering.proposals.offers import Offer
from metering.versions import DAY_COLUMNS

PLACING = ("series", "index", "part", "row")
day_writer = partial(copying, "metering_seriesday", DAY_COLUMNS)


class Readings:
    def __init__(self, table: Table, kind: Determinant, spool: Spool) -> None:
        self.table, self.kind, self.spool = table, kind, spool
        self.fields = kind.fields or ("value",)
        # For the day in hand: each train's rows, where they are proposed and so not remembered.
        self.configurations: dict[int, bytes] = {}

    def add(self, frame: pl.DataFrame) -> None:
        """The frame has `series`, `day`, `index` and the values. A null value is a gap."""
        placing = (pl.col(name) if name in frame else pl.lit(0).alias(name) for name in PLACING)
        values = (
            pl.col(name) if name in frame else pl.lit(None).alias(name) for name in self.fields
        )
        rows = frame.select(
            "day",
            *(each.cast(pl.Int32) for each in placing),
            *(each.cast(pl.Int64) for each in values),
            *["configuration"] * ("configuration" in frame),
        )
        self.spool.add(rows.drop_nulls(["series", "day", "index", self.fields[0]]))

    def store(self, load: Load) -> Outcome:
        days = [day for (day,) in self.spool.piles]
        outcome, gaps, series = Outcome("series-day", days=set(days)), 0, set[int]()
        for done, day in enumerate(days):
            self.table.progress(90 + 10 * done // len(days), f"Storing {day}")
            readings = self.spool.read((day,))
            self.configurations = {}
            if "configuration" in readings:
                self._check_configurations(readings)
                readings = self._speaking(readings, day, load, outcome)
            gaps += self.store_day(day, readings, load, outcome)
            series.update(readings["series"].unique())
        outcome.subjects.update(
            Series.objects.filter(pk__in=series).values_list("subject", flat=True)
        )
        self.table.refuse_if_problems()
        if not days:
            refuse(load.upload.name, "Every value in the file is blank.")
        if gaps and self.kind.seconds > 1:  # Samples need not come each second.
            outcome.notes.append(f"Intervals still missing from those days: {gaps:,}.")
        gate.announce(load, outcome)
        return outcome

    def _speaking(
        self, readings: pl.DataFrame, day: date, load: Load, outcome: Outcome
    ) -> pl.DataFrame:
        if load.actor.is_ercot or (
            self.kind.name in suppliers.PARTICIPANTS_OWN
            and not gate.Gate(day, load, outcome).has_statement
        ):
            return trains.speaking(readings, day)
        waiting = gate.waiting_configurations(day, readings["series"].unique(), load)
        readings, self.configurations = trains.proposed(readings, day, waiting)
        return readings

    def store_day(self, day: date, readings: pl.DataFrame, load: Load, outcome: Outcome) -> int:
        series = readings["series"].unique().sort().to_numpy()
        line, index = np.searchsorted(series, readings["series"]), readings["index"].to_numpy()
        matrix = np.full((len(series), len(self.fields), self.kind.slots(day)), GAP)
        for n, name in enumerate(self.fields):
            matrix[line, n, index] = values = readings[name].fill_null(GAP).to_numpy()
            if (matrix[line, n, index] != values).any():
                self.report_contradictions(readings, name)
        given = dict(zip(series.tolist(), matrix.reshape(len(series), -1), strict=True))
        return put(day, self.kind, given, load, outcome, self.configurations)

    def _check_configurations(self, readings: pl.DataFrame) -> None:
        given = readings.drop_nulls("configuration").with_columns(series="configuration")
        repeated = given.filter(pl.struct(trains.SLOT).is_duplicated())
        for name in self.fields:
            self.report_contradictions(repeated, name)

    def report_contradictions(self, readings: pl.DataFrame, name: str) -> None:
        first: dict[tuple[int, int], tuple[int, int]] = {}
        rows = readings.select("series", "index", "part", "row", name).iter_rows()
        for series, index, part, row, value in rows:
            earlier_value, earlier_row = first.setdefault((series, index), (value, row))
            if earlier_value != value:
                message = f"Row {earlier_row} gives a different value for the same interval."
                self.table.problem(Place(part, row), name, message)


@contextmanager
def readings_of(
    table: Table, kind: Determinant = RTMG, readings: type[Readings] = Readings
) -> Iterator[Readings]:
    """`kind` gives the shape of a day. By default it is one value per Settlement Interval."""
    with spooled("day") as spool:
        yield readings(table, kind, spool)


def stored_days(day: date, series: list[int]) -> dict[int, tuple[int, Any]]:
    """Each series' latest version number and bytes."""
    stored = SeriesDay.objects.filter(operating_day=day, series__in=series).newest().order_by()
    return {row[0]: row[1:] for row in stored.values_list("series", "version", "packed")}


def store_day(
    day: date,
    series: list[int],
    matrix: NDArray[np.int64],
    load: Load,
    outcome: Outcome,
    kind: Determinant = RTMG,
) -> int:
    """Store a row of the matrix for each series. Returns how many intervals are still missing."""
    given = dict(zip(series, matrix, strict=True))
    return put(day, kind, given, load, outcome, {})


def put(
    day: date,
    kind: Determinant,
    given: Mapping[int, Units],
    load: Load,
    outcome: Outcome,
    configurations: Mapping[int, bytes],
) -> int:
    """Store or propose each series' values. Returns how many stored intervals are still missing."""
    if not load.actor.is_ercot:
        offers = _offers(day, given, configurations)
        admitted = gate.Gate(day, load, outcome).admit(offers)
        given = {offer.key.series_id: offer.values for offer in admitted if offer.key.series_id}
    written = versions.write(day, kind, given, load.upload, outcome)
    stored = {Key(series_id): packed for series_id, packed in written.packed.items()}
    upkeep.note_stored(day, stored, now=load.now)
    return written.gaps


def _offers(
    day: date, given: Mapping[int, Units], configurations: Mapping[int, bytes]
) -> list[Offer]:
    known = versions.latest(day, list(given))
    offers = []
    for series in Series.objects.filter(pk__in=list(given)).select_related("qse"):
        latest = known.get(series.pk, versions.NOTHING)
        offers.append(
            Offer(
                Key(series.pk),
                str(series),
                series.kind,
                given[series.pk],
                latest.packed,
                subject=series.subject,
                is_reported=latest.is_reported,
                configurations=configurations.get(series.pk),
            )
        )
    return offers
