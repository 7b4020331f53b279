"""A proposal's values beside those that are stored."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import islice

import numpy as np

from core import market_time
from core.exact import from_scaled
from metering.models import Proposal, ProposedDay
from metering.packing.codec import GAP
from metering.packing.days import align, decode
from metering.rules.determinants import STATUSES
from operations.telemetry.points import SWITCHES, configuration_number
from registry.models import Registration

Value = Decimal | str | None


@dataclass(frozen=True)
class ProposedValue:
    """A value that differs. `stored` is None where nothing is stored."""

    data: str
    field: str
    starts: datetime
    unit: str
    stored: Value
    proposed: Value

    @property
    def difference(self) -> Decimal | None:
        if isinstance(self.stored, Decimal) and isinstance(self.proposed, Decimal):
            return self.proposed - self.stored
        return None


class Comparison:
    """The values that differ, in order. Only the days that a slice reaches are unpacked."""

    def __init__(self, proposal: Proposal) -> None:
        self.day = proposal.operating_day
        entries = proposal.entries.filter(changes__gt=0)
        # A proposal that was taken over whole still shows what it held.
        self.entries = entries.standing() if proposal.entries.standing().exists() else entries
        self.counts = dict(self.entries.values_list("id", "changes"))

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __iter__(self) -> Iterator[ProposedValue]:
        return self._from(0)

    def __getitem__(self, wanted: slice) -> list[ProposedValue]:
        start, stop, _ = wanted.indices(len(self))
        return list(islice(self._from(start), max(0, stop - start)))

    def _from(self, skipped: int) -> Iterator[ProposedValue]:
        for pk, count in self.counts.items():
            if skipped < count:
                entry = ProposedDay.objects.select_related("series").get(pk=pk)
                yield from self._values(entry, skipped)
            skipped = max(0, skipped - count)

    def _values(self, entry: ProposedDay, skipped: int) -> Iterator[ProposedValue]:
        kind = entry.kind
        aligned = align(decode(entry.packed, kind), entry.stored, kind)
        fields = kind.fields or (entry.point or "value",)
        configurations = self._configurations(entry)

        def shown(name: str, units: int) -> Value:
            if units == GAP:
                return None
            if name == "status":
                return STATUSES[units]
            if name == "configuration":
                return configurations.get(units, "Not registered")
            if name in SWITCHES:
                return "On" if units else "Off"
            return from_scaled(units, kind.places)

        midnight = market_time.day_start(self.day)
        for slot, row in np.argwhere((aligned.stored != aligned.proposed).T)[skipped:]:
            name = fields[row]
            yield ProposedValue(
                data=entry.name,
                field=name,
                starts=midnight + timedelta(seconds=int(aligned.seconds[slot])),
                unit="" if name == "status" else kind.unit,
                stored=shown(name, int(aligned.stored[row, slot])),
                proposed=shown(name, int(aligned.proposed[row, slot])),
            )

    def _configurations(self, entry: ProposedDay) -> dict[int, str]:
        if entry.point != "configuration":
            return {}
        units = Registration.objects.in_force(self.day).filter(resource=entry.resource_id)
        return {
            configuration_number(each["code"]): each["code"]
            for listed in units.values_list("configurations", flat=True)
            for each in listed
        }
