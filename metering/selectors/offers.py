"""What a file gives for one series and day, beside what is stored."""

from dataclasses import dataclass
from typing import Any

from metering.models import Key
from metering.packing.codec import Units
from metering.packing.days import Aligned, align
from metering.rules.determinants import Determinant


@dataclass(frozen=True)
class Offer:
    """The values that a participant sent for one series and day.

    `stored` is the packed day that is in force, if there is one.
    """

    key: Key
    name: str
    kind: Determinant
    values: Units
    stored: Any
    subject: str = ""
    is_reported: bool = False
    configurations: bytes | None = None

    def aligned(self) -> Aligned:
        return align(self.values, self.stored, self.kind)
