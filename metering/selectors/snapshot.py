"""Reads interval data as it stood at a moment.

Stored days never change, so the ids that were committed at a moment name every version that was
current then. Loads run side by side and commit out of order, so those are the ids up to the
highest, the watermark, less some ranges that were not yet seen.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q

from core.bulk import binary_rows
from metering.packing.codec import Units, unpack
from metering.packing.run_codec import unpack_edges
from metering.rules.determinants import Determinant
from metering.selectors import watermarks

# Whether a snapshot has the stored day of this alias. `Snapshot.parameters` fills it in.
SEEN = "({0}.id <= %(watermark)s AND NOT {0}.id <@ %(unseen)s::int8multirange)"
SELECT = f"""
SELECT d.id, s.determinant, s.subject, s.qse_id, d.operating_day, d.gaps, d.{{column}}
FROM metering_seriesday d JOIN metering_series s ON s.id = d.series_id
WHERE d.operating_day BETWEEN %(first)s AND %(last)s AND s.determinant = ANY(%(names)s)
  AND ({SEEN.format("d")} OR d.upload_id = %(upload)s) {{subjects}}
  AND NOT EXISTS (
    SELECT FROM metering_seriesday n
    WHERE n.operating_day BETWEEN %(first)s AND %(last)s AND n.version > 1
      AND n.series_id = d.series_id AND n.operating_day = d.operating_day AND n.version > d.version
      AND ({SEEN.format("n")} OR n.upload_id = %(upload)s))
"""
# One statement, so that it sees each file whole or not at all.
HIGHEST_AND_UNSEEN = """
SELECT (SELECT coalesce(max(id), 0) FROM metering_seriesday), ARRAY(
  SELECT ARRAY[before + 1, id - 1] FROM (
    SELECT id, lag(id, 1, %(final)s::int8) OVER (ORDER BY id) AS before
    FROM metering_seriesday WHERE id > %(final)s) ids
  WHERE id > before + 1 ORDER BY id)
"""
# The first and the last id of each range, in order.
Ranges = tuple[tuple[int, int], ...]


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
    """The interval data that was in force at one moment.

    With `upload_id`, that one later file is seen too.
    """

    watermark: int
    upload_id: int = 0
    unseen: Ranges = ()

    @classmethod
    def now(cls) -> "Snapshot":
        final = watermarks.last_final_id()
        [(highest, unseen)] = binary_rows(HIGHEST_AND_UNSEEN, {"final": final})
        return cls(highest, unseen=as_ranges(unseen))

    def sees(self, pk: int) -> bool:
        return pk <= self.watermark and not any(first <= pk <= last for first, last in self.unseen)

    def lacking(self) -> Q:
        """The stored days that went into force after it was taken."""
        later = Q(id__gt=self.watermark)
        for span in self.unseen:
            later |= Q(id__range=span)
        return later

    def including(self, ids: Iterable[int]) -> "Snapshot":
        """It and these ids, which are above its watermark, but nothing else stored since."""
        watermark = self.watermark
        unseen = list(self.unseen)
        for pk in sorted(ids):
            if pk > watermark + 1:
                unseen.append((watermark + 1, pk - 1))
            watermark = pk
        return replace(self, watermark=watermark, unseen=tuple(unseen))

    def with_all_before(self, pk: int) -> "Snapshot":
        """It and whatever is now stored under a lower id."""
        below = [(first, min(last, pk - 1)) for first, last in Snapshot.now().unseen if first < pk]
        above = [(max(first, pk), last) for first, last in self.unseen if last >= pk]
        return replace(self, watermark=max(self.watermark, pk - 1), unseen=(*below, *above))

    @property
    def parameters(self) -> dict[str, Any]:
        ranges = ",".join(f"[{first},{last}]" for first, last in self.unseen)
        return {"watermark": self.watermark, "unseen": f"{{{ranges}}}", "upload": self.upload_id}

    def read(
        self,
        names: Collection[str],
        first: date,
        last: date | None = None,
        *,
        column: str = "packed",
        subjects: Collection[str] | None = None,
    ) -> list[Reading]:
        """The stored days of these determinants, from `first` to `last`.

        `column` may be `gaps` when only the presence of a day matters.
        """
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
        runs = unpack_edges(edges or b"", kind)
        return subjects or [], np.array(ids or [], np.int64), runs

    def _rows(self, sql: str, asked: dict[str, Any]) -> list[tuple[Any, ...]]:
        return binary_rows(sql, asked | self.parameters)


def as_ranges(stored: Iterable[Iterable[int]]) -> Ranges:
    return tuple((first, last) for first, last in stored)
