"""Turns a file's readings into stored days.

Readings are first set aside on disk by Operating Day, so memory holds one day however long the
file is. What a file gives is laid over what is stored, and a day that differs is a new version.
"""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import IO, Any

import numpy as np
import polars as pl
from django.db import connection
from numpy.typing import NDArray

from core.tables.layout import Load, Outcome
from core.tables.problems import refuse
from core.tables.reader import Place, Table
from metering.codec import GAP, pack, unpack
from metering.determinants import RTMG, Determinant
from metering.models import Series, SeriesDay

# Of two rows for one slot, the higher `rank` wins. With equal ranks they must agree.
PLACING = ("series", "index", "rank", "part", "row")
COPY = """COPY metering_seriesday
    (series_id, operating_day, version, packed, edges, gaps, upload_id)
FROM STDIN (FORMAT BINARY)"""


class Readings:
    def __init__(self, table: Table, kind: Determinant, spool: IO[bytes]) -> None:
        self.table, self.kind, self.spool = table, kind, spool
        self.fields = kind.fields or ("value",)
        self.dtype = np.dtype(
            [(name, "i4") for name in PLACING] + [(name, "i8") for name in self.fields]
        )
        self.pieces: dict[date, list[tuple[int, int]]] = defaultdict(list)

    def add(self, frame: pl.DataFrame) -> None:
        """The frame has `series`, `day`, `index` and the values. A null value is a gap."""
        frame = frame.drop_nulls(["series", "day", "index", self.fields[0]])
        for (day,), rows in frame.partition_by("day", as_dict=True).items():
            piece = np.zeros(rows.height, self.dtype)
            for name in (*PLACING, *self.fields):
                if name in rows:
                    piece[name] = rows[name].cast(pl.Int64).fill_null(GAP).to_numpy()
                elif name in self.fields:
                    piece[name] = GAP
            self.pieces[day].append((self.spool.tell(), piece.nbytes))
            self.spool.write(piece.data)

    def store(self, load: Load) -> Outcome:
        outcome = Outcome("series-day", days=set(self.pieces))
        gaps, series = 0, set()
        for done, day in enumerate(sorted(self.pieces)):
            self.table.progress(90 + 10 * done // len(self.pieces), f"Storing {day}")
            readings = self._read(self.pieces[day])
            gaps += self.store_day(day, readings, load, outcome)
            series.update(np.flatnonzero(np.bincount(readings["series"])).tolist())
        outcome.subjects.update(
            Series.objects.filter(pk__in=series).values_list("subject", flat=True)
        )
        self.table.refuse_if_problems()
        if not self.pieces:
            refuse(load.upload.name, "Every value in the file is blank.")
        if gaps and self.kind.seconds > 1:  # Samples need not come each second.
            outcome.notes.append(f"Intervals still missing from those days: {gaps:,}.")
        return outcome

    def store_day(self, day: date, readings: NDArray[Any], load: Load, outcome: Outcome) -> int:
        readings = self.outranking(readings)
        series, line = np.unique(readings["series"], return_inverse=True)
        matrix = np.full((len(series), len(self.fields), self.kind.slots(day)), GAP)
        for n, name in enumerate(self.fields):
            matrix[line, n, readings["index"]] = readings[name]
            if (matrix[line, n, readings["index"]] != readings[name]).any():
                self.report_contradictions(readings, name)
        return store_day(
            day, series.tolist(), matrix.reshape(len(series), -1), load, outcome, self.kind
        )

    def outranking(self, readings: NDArray[Any]) -> NDArray[Any]:
        if not readings["rank"].any():
            return readings
        slots = readings["series"].astype(np.int64) << 32 | readings["index"]
        _, first, slot = np.unique(slots, return_index=True, return_inverse=True)
        by_rank = np.argsort(readings["rank"], kind="stable")
        first[slot[by_rank]] = by_rank  # The highest is written last.
        is_unranked = readings["rank"][first][slot] == 0
        return readings[is_unranked | (first[slot] == np.arange(len(readings)))]

    def report_contradictions(self, readings: NDArray[Any], name: str) -> None:
        first: dict[tuple[int, int], tuple[int, int]] = {}
        for series, index, part, row, value in readings[
            ["series", "index", "part", "row", name]
        ].tolist():
            earlier_value, earlier_row = first.setdefault((series, index), (value, row))
            if earlier_value != value:
                message = f"Row {earlier_row} gives a different value for the same interval."
                self.table.problem(Place(part, row), name, message)

    def _read(self, pieces: list[tuple[int, int]]) -> NDArray[Any]:
        """Joined as bytes, since numpy joins records one field at a time."""
        parts = []
        for offset, size in pieces:
            self.spool.seek(offset)
            parts.append(self.spool.read(size))
        return np.frombuffer(b"".join(parts), self.dtype)


@contextmanager
def readings_of(
    table: Table, kind: Determinant = RTMG, readings: type[Readings] = Readings
) -> Iterator[Readings]:
    """`kind` gives the shape of a day. By default it is one value per Settlement Interval."""
    with tempfile.TemporaryFile() as spool:
        yield readings(table, kind, spool)


def stored_days(day: date, series: list[int]) -> dict[int, tuple[int, Any]]:
    """Each series' latest version number and bytes."""
    stored = SeriesDay.objects.filter(operating_day=day, series__in=series).newest().order_by()
    return {row[0]: row[1:] for row in stored.values_list("series", "version", "packed")}


@contextmanager
def day_writer() -> Iterator[Any]:
    with connection.cursor() as cursor, cursor.copy(COPY) as copy:
        copy.set_types(["int8", "date", "int4", "bytea", "bytea", "int4", "int8"])
        yield copy


def store_day(
    day: date,
    series: list[int],
    matrix: NDArray[np.int64],
    load: Load,
    outcome: Outcome,
    kind: Determinant = RTMG,
) -> int:
    """Store a row of the matrix for each series. Returns how many intervals are still missing."""
    known, slots, missing = stored_days(day, series), kind.slots(day), 0
    with day_writer() as writer:
        for series_id, values in zip(series, matrix, strict=True):
            version, old = known.get(series_id, (0, None))
            if old is not None:
                values = np.where(values == GAP, unpack(old), values)
            new, gaps = pack(values), int(np.count_nonzero(values[:slots] == GAP))
            outcome.tally(old, new)
            missing += gaps
            if new != old:
                writer.write_row((series_id, day, version + 1, new, None, gaps, load.upload.pk))
    return missing
