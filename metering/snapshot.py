"""Reads interval data as it stood at a moment.

Files load one at a time, so stored days get their ids in the order that they commit. The highest
id at a moment, the watermark, therefore names every version that was current then.
"""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Max

from core.bulk import binary_rows
from metering.codec import Units, unpack
from metering.determinants import Determinant
from metering.models import SeriesDay

SELECT = """
SELECT d.id, s.determinant, s.subject, s.qse_id, d.operating_day, d.gaps, d.{column}
FROM metering_seriesday d JOIN metering_series s ON s.id = d.series_id
WHERE d.operating_day BETWEEN %(first)s AND %(last)s AND s.determinant = ANY(%(names)s)
  AND (d.id <= %(watermark)s OR d.upload_id = %(upload)s) {subjects}
  AND NOT EXISTS (
    SELECT FROM metering_seriesday n
    WHERE n.operating_day BETWEEN %(first)s AND %(last)s AND n.version > 1
      AND n.series_id = d.series_id AND n.operating_day = d.operating_day AND n.version > d.version
      AND (n.id <= %(watermark)s OR n.upload_id = %(upload)s))
"""


class Reading(NamedTuple):
    """A stored day of one series."""

    id: int
    determinant: str
    subject: str
    qse_id: int | None
    day: date
    gaps: int
    packed: Any

    @property
    def units(self) -> Units:
        return unpack(self.packed)


@dataclass(frozen=True)
class Snapshot:
    """With `upload_id`, that one later file is seen too."""

    watermark: int
    upload_id: int = 0

    @classmethod
    def now(cls) -> "Snapshot":
        return cls(SeriesDay.objects.aggregate(last=Max("id"))["last"] or 0)

    def read(
        self,
        names: Collection[str],
        first: date,
        last: date | None = None,
        *,
        column: str = "packed",
        subjects: Collection[str] | None = None,
    ) -> list[Reading]:
        """`column` may be `gaps` when only the presence of a day matters."""
        sql = SELECT.format(
            column=column, subjects="" if subjects is None else "AND s.subject = ANY(%(subjects)s)"
        )
        asked = {
            "first": first,
            "last": last or first,
            "names": list(names),
            "subjects": list(subjects or ()),
        }
        # This is `Reading._make` without its check, which costs as much as the query.
        return list(map(partial(tuple.__new__, Reading), self._rows(sql, asked)))

    def edges(self, kind: Determinant, day: date) -> tuple[list[str], Units, Units]:
        """The subjects that have runs on the day, their days' ids, and their `edges`."""
        each = SELECT.format(column="edges", subjects="")
        [(subjects, ids, edges)] = self._rows(
            f"SELECT array_agg(subject), array_agg(id), string_agg(edges, '') FROM ({each}) d",
            {"first": day, "last": day, "names": [kind.name]},
        )
        runs = np.frombuffer(edges or b"", "<i8").reshape(-1, 3, len(kind.fields) + 1)
        return subjects or [], np.array(ids or [], np.int64), runs

    def _rows(self, sql: str, asked: dict[str, Any]) -> list[tuple[Any, ...]]:
        return binary_rows(sql, asked | {"watermark": self.watermark, "upload": self.upload_id})
