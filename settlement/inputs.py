"""What one Operating Day is settled from. A `Basis` is enough to settle it again to the cent."""

from collections import defaultdict, namedtuple
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, lru_cache
from typing import Any

import numpy as np
from django.contrib.postgres.aggregates import ArrayAgg
from numpy.typing import NDArray

from core import market_time, text
from core.bulk import binary_rows
from core.exact import Exact
from core.rulebook.catalog import Parameter
from core.rulebook.services import Rulebook, Rules
from metering import determinants as kinds
from metering.codec import GAP, Units, pack, unpack_rows
from metering.snapshot import Reading, Snapshot
from operations.models import GridEvent
from operations.models.events import EventKind
from registry.models import Registration

READ_WHOLE = [
    *kinds.PRICES,
    *kinds.QSE_QUANTITIES,
    *(each.name for each in (kinds.DASPP, kinds.RTMG, kinds.SCED, kinds.RTRDPA, kinds.FREQUENCY)),
]
SETTLED_FROM = [*READ_WHOLE, kinds.RTLMP.name]
# As much of a registration as settlement reads. Whole models would cost more than the arithmetic.
Unit = namedtuple(
    "Unit",
    "id code kind fuel run_of_river service reliability pricing capacity_mw "
    "storage_nameplate_mw settlement_point "
    "is_dsr is_qualifying_facility submits_offer_curve qse_id resource_entity_id load_zone",
)
Needed = NDArray[np.bool_] | None


@dataclass(frozen=True)
class Basis:
    watermark: int
    rules: dict[str, str]
    registrations: list[int]
    # The Settlement Intervals in which RRS was deployed, counted from 0.
    rrs_intervals: list[int]
    upload_id: int = 0

    @classmethod
    def latest(cls, day: date, book: Rulebook | None = None) -> "Basis":
        start, end = market_time.day_start(day), market_time.day_end(day)
        deployed: set[int] = set()
        for event in GridEvent.objects.during(start, end).filter(kind=EventKind.RRS):
            first, last = (
                max(event.began_at, start),
                market_time.just_before(min(event.ended_at or end, end)),
            )
            deployed.update(
                range(
                    market_time.interval_containing(first)[1],
                    market_time.interval_containing(max(first, last))[1] + 1,
                )
            )
        registrations = Registration.objects.in_force(day).aggregate(
            ids=ArrayAgg("id", order_by="id", default=[])
        )
        return cls(
            Snapshot.now().watermark,
            dict((book or Rulebook()).on(day).values),
            registrations["ids"],
            sorted(deployed),
        )

    def stored(self) -> dict[str, Any]:
        return vars(self).copy()

    def with_rules(self, changes: dict[str, str]) -> "Basis":
        return replace(self, rules=self.rules | changes)


@dataclass
class Findings:
    """Missing prices always stop the day, and gaps do unless the run allows them.

    Gaps and notes are kept by QSE id, or under None if they belong to no QSE.
    """

    missing_prices: list[str] = field(default_factory=list)
    gaps: dict[int | None, list[str]] = field(default_factory=lambda: defaultdict(list))
    notes: dict[int | None, list[str]] = field(default_factory=lambda: defaultdict(list))


class DayInputs:
    def __init__(self, day: date, basis: Basis) -> None:
        self.day, self.basis, self.rules = day, basis, Rules(basis.rules)
        self.snapshot = Snapshot(basis.watermark, basis.upload_id)
        self.intervals = market_time.interval_count(day)
        self.findings = Findings()
        self.units = _units(tuple(basis.registrations))
        self._readings: dict[str, dict[tuple[str, int | None], Reading]] = defaultdict(dict)
        for reading in self.snapshot.read(READ_WHOLE, day):
            self._readings[reading.determinant][reading.subject, reading.qse_id] = reading

    def all_of(self, determinant: str) -> list[Reading]:
        readings = self._readings[determinant]
        return [readings[key] for key in sorted(readings)]

    def find(self, determinant: str, subject: str, qse_id: int | None = None) -> Reading | None:
        return self._readings[determinant].get((subject, qse_id))

    def parameter(self, parameter: Parameter) -> Exact:
        return Exact.of(self.rules.value(parameter))

    def matrix(self, readings: Sequence[Reading | None], width: int | None = None) -> Units:
        """A row for each, with GAP wherever there is no value."""
        nothing = _only_gaps(width := width or self.intervals)
        return unpack_rows([each.packed if each else nothing for each in readings], width)

    def prices(self, determinant: str, points: Sequence[str], needed: Needed = None) -> Exact:
        """A row for each point. An hourly price stands in each of its intervals."""
        kind, distinct = (
            kinds.DETERMINANTS[determinant],
            {point: n for n, point in enumerate(dict.fromkeys(points))},
        )
        if not points:
            return Exact(np.zeros((0, self.intervals), np.int64), 1)
        stored = self._readings[determinant]
        rows = self.matrix([stored.get((point, None)) for point in distinct], kind.slots(self.day))
        rows = rows[[distinct[point] for point in points]].repeat(kind.seconds // 900, axis=1)
        for n, absent in _absences(rows, needed):
            report(self.findings.missing_prices, f"{determinant} at {points[n]}", absent)
        return Exact(np.where(rows == GAP, 0, rows), 10**kind.places)

    def quantities(
        self,
        readings: Sequence[Reading | None],
        labels: Sequence[tuple[int, str]],
        needed: Needed = None,
    ) -> Units:
        """Quantities that are expected, each labelled with its QSE.

        Gaps are recorded, and are zeros.
        """
        rows = self.matrix(readings)
        for n, absent in _absences(rows, needed):
            report(self.findings.gaps[labels[n][0]], labels[n][1], absent)
        return np.where(rows == GAP, 0, rows)


@lru_cache(maxsize=4)
def _units(registrations: tuple[int, ...]) -> tuple[Unit, ...]:
    """An approved version's details never change, and most days have the same versions."""
    columns = ", ".join(f"r.{name}" for name in Unit._fields[:-1])
    sql = f"""SELECT {columns}, z.code FROM registry_registration r
        LEFT JOIN registry_settlementpoint z ON z.id = r.load_zone_id
        WHERE r.id = ANY(%s) ORDER BY r.code"""
    return tuple(map(Unit._make, binary_rows(sql, [list(registrations)])))


@cache
def _only_gaps(width: int) -> bytes:
    return pack(np.full(width, GAP))


def _absences(rows: Units, needed: Needed) -> list[tuple[int, NDArray[np.bool_]]]:
    absent = rows == GAP if needed is None else (rows == GAP) & needed
    return [(n, absent[n]) for n in np.flatnonzero(absent.any(axis=1)).tolist()]


def report(messages: list[str], name: str, absent: NDArray[np.bool_]) -> None:
    numbers = (np.flatnonzero(absent) + 1).tolist()
    which = (
        "the whole day"
        if absent.all()
        else f"interval{'s' * (len(numbers) > 1)} {text.spans(numbers)}"
    )
    if (message := f"{name} is missing for {which}.") not in messages:
        messages.append(message)
