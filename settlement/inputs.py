"""What one Operating Day is settled from, and a record of which parts were read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from core import market_time, text
from core.rulebook.services import Rulebook, Rules
from metering.models import GAP, SeriesDay, unpack
from registry.models import Registration


class Reading(NamedTuple):
    """A stored day of one series."""

    id: int
    determinant: str
    subject: str
    qse_id: int | None
    point_type: str | None
    gaps: int
    packed: bytes

    @property
    def units(self) -> NDArray[np.int64]:
        return unpack(self.packed)


@dataclass
class Findings:
    """Missing prices always stop the day, and gaps do unless the run allows them.

    Gaps and notes are kept by QSE id, or under None if they belong to no QSE.
    """

    missing_prices: list[str] = field(default_factory=list)
    gaps: dict[int | None, list[str]] = field(default_factory=lambda: defaultdict(list))
    notes: dict[int | None, list[str]] = field(default_factory=lambda: defaultdict(list))


class DayInputs:
    def __init__(
        self,
        day: date,
        rules: Rules,
        stored: QuerySet[SeriesDay],
        registrations: QuerySet[Registration],
    ) -> None:
        self.day, self.rules = day, rules
        self.intervals = market_time.interval_count(day)
        self.findings = Findings()
        self.registrations = list(registrations.select_related("load_zone").order_by("code"))
        self.readings_used: set[int] = set()
        self.registrations_used: set[int] = set()
        # One query, so that a file that is loading is seen whole or not at all.
        rows = stored.order_by("series_id").values_list(
            *("id", "series__determinant", "series__subject", "series__qse_id"),
            *("series__point__type", "gaps", "packed"),
        )
        self._readings: dict[str, dict[tuple[str, int | None], Reading]] = defaultdict(dict)
        for reading in map(Reading._make, rows):
            self._readings[reading.determinant][reading.subject, reading.qse_id] = reading

    @classmethod
    def latest(cls, day: date) -> "DayInputs":
        stored = SeriesDay.objects.filter(operating_day=day).newest()
        return cls(day, Rulebook().on(day), stored, Registration.objects.in_force(day))

    def all_of(self, determinant: str) -> list[Reading]:
        return list(self._readings[determinant].values())

    def find(self, determinant: str, subject: str, qse_id: int | None = None) -> Reading | None:
        return self._readings[determinant].get((subject, qse_id))

    def price(self, determinant: str, point: str) -> NDArray[np.int64]:
        reading = self.find(determinant, point)
        return self._use(reading, f"{determinant} at {point}", self.findings.missing_prices)

    def quantity(self, reading: Reading | None, name: str, qse_id: int | None) -> NDArray[np.int64]:
        """A quantity that is expected. Its gaps are zeros here, and are recorded."""
        return self._use(reading, name, self.findings.gaps[qse_id])

    def _use(self, reading: Reading | None, name: str, missing: list[str]) -> NDArray[np.int64]:
        if reading is None:
            _add_once(missing, f"{name} is missing for the whole day.")
            return np.zeros(self.intervals, np.int64)
        self.readings_used.add(reading.id)
        if not reading.gaps:
            return reading.units
        absent = reading.units == GAP
        numbers: Sequence[int] = (np.flatnonzero(absent) + 1).tolist()
        which = f"interval{'s' * (len(numbers) > 1)} {text.spans(numbers)}"
        _add_once(missing, f"{name} is missing for {which}.")
        return np.where(absent, 0, reading.units)


def _add_once(messages: list[str], message: str) -> None:
    if message not in messages:
        messages.append(message)
