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

from core import market_time
from core.tables.layout import Load, Outcome
from core.tables.problems import refuse
from core.tables.reader import Place, Table
from metering.models import GAP, SeriesDay, pack, unpack

READING = np.dtype(
    [("series", "i4"), ("index", "i4"), ("value", "i8"), ("part", "i4"), ("row", "i4")]
)
COPY = """COPY metering_seriesday (series_id, operating_day, version, packed, gaps, upload_id)
FROM STDIN (FORMAT BINARY)"""


class Readings:
    def __init__(self, table: Table, spool: IO[bytes]) -> None:
        self.table = table
        self.spool = spool
        self.pieces: dict[date, list[tuple[int, int]]] = defaultdict(list)

    def add(self, frame: pl.DataFrame) -> None:
        """The frame has `day` and the fields of READING. A null value is a gap."""
        frame = frame.drop_nulls(["series", "day", "index", "value"])
        for (day,), rows in frame.partition_by("day", as_dict=True).items():
            piece = np.empty(rows.height, READING)
            for name in READING.names or ():
                piece[name] = rows[name].to_numpy()
            self.pieces[day].append((self.spool.tell(), piece.nbytes))
            self.spool.write(piece.tobytes())

    def store(self, load: Load) -> Outcome:
        outcome = Outcome("series-day", days=set(self.pieces))
        gaps = 0
        for done, day in enumerate(sorted(self.pieces)):
            self.table.progress(90 + 10 * done // len(self.pieces), f"Storing {day}")
            series, matrix = self._matrix(day)
            gaps += store_day(day, series, matrix, load, outcome)
        self.table.refuse_if_problems()
        if not self.pieces:
            refuse(load.upload.name, "Every value in the file is blank.")
        if gaps:
            outcome.notes.append(f"Intervals still missing from those days: {gaps:,}.")
        return outcome

    def _matrix(self, day: date) -> tuple[list[int], NDArray[np.int64]]:
        readings = np.concatenate([self._read(*piece) for piece in self.pieces[day]])
        series, line = np.unique(readings["series"], return_inverse=True)
        matrix = np.full((len(series), market_time.interval_count(day)), GAP)
        matrix[line, readings["index"]] = readings["value"]
        if (matrix[line, readings["index"]] != readings["value"]).any():
            self._report_contradictions(readings)
        return series.tolist(), matrix

    def _read(self, offset: int, size: int) -> NDArray[Any]:
        self.spool.seek(offset)
        return np.frombuffer(self.spool.read(size), READING)

    def _report_contradictions(self, readings: NDArray[Any]) -> None:
        first: dict[tuple[int, int], tuple[int, int]] = {}
        for series, index, value, part, row in readings.tolist():
            earlier_value, earlier_row = first.setdefault((series, index), (value, row))
            if earlier_value != value:
                message = f"Row {earlier_row} gives a different value for the same interval."
                self.table.problem(Place(part, row), "value", message)


@contextmanager
def readings_of(table: Table) -> Iterator[Readings]:
    with tempfile.TemporaryFile() as spool:
        yield Readings(table, spool)


def store_day(
    day: date, series: list[int], matrix: NDArray[np.int64], load: Load, outcome: Outcome
) -> int:
    """Store a row of the matrix for each series. Returns how many intervals are still missing."""
    stored = SeriesDay.objects.filter(operating_day=day, series__in=series).newest().order_by()
    known = {row[0]: row[1:] for row in stored.values_list("series", "version", "packed")}
    missing = 0
    with connection.cursor() as cursor, cursor.copy(COPY) as copy:
        copy.set_types(["int8", "date", "int4", "bytea", "int4", "int8"])
        for series_id, values in zip(series, matrix, strict=True):
            version, old = known.get(series_id, (0, None))
            if old is not None:
                values = np.where(values == GAP, unpack(old), values)
            new, gaps = pack(values), int(np.count_nonzero(values == GAP))
            outcome.tally(old, new)
            missing += gaps
            if new != old:
                copy.write_row((series_id, day, version + 1, new, gaps, load.upload.pk))
    return missing
