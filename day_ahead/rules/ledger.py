"""A Counter-Party's use of its credit limit for one Operating Day (4.4.10(1) to (4))."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import NamedTuple

FLAGGED_PERCENT = 90


class Path(NamedTuple):
    source: str
    sink: str
    hour_ending: int
    repeated_hour: bool


class Entry(NamedTuple):
    """What an accepted bid holds: credit, and on a path, MW that expiring CRRs may cover."""

    exposure: Decimal
    # A Resource and hour. Its offers are alternatives, as a train's configurations are.
    alternatives: Hashable = None
    path: Path | None = None
    mw: Decimal = Decimal(0)
    is_linked: bool = False


class Holding(NamedTuple):
    """The MW of expiring CRRs on a path, and how much of that is PTP Options."""

    mw: Decimal = Decimal(0)
    option_mw: Decimal = Decimal(0)


def largest_effect(exposures: Iterable[Decimal]) -> Decimal:
    """The one offer of a Resource's that counts (4.4.10(6)(c)(iii)). In a tie, the increase."""
    return max(exposures, key=lambda exposure: (abs(exposure), exposure), default=Decimal(0))


def is_flagged(*, used: Decimal, limit: Decimal) -> bool:
    """Whether ERCOT must re-examine the Counter-Party's parameters (4.4.10(6)(h))."""
    return used * 100 > limit * FLAGGED_PERCENT


class Ledger:
    def __init__(self, limit: Decimal, entries: Iterable[Entry] = ()) -> None:
        self.limit = limit
        self.used = Decimal(0)
        self._alternatives: dict[Hashable, list[Decimal]] = defaultdict(list)
        self._bid_mw: dict[Path, Decimal] = defaultdict(Decimal)
        self._linked_mw: dict[Path, Decimal] = defaultdict(Decimal)
        for entry in entries:
            self.add(entry)

    def add(self, entry: Entry) -> None:
        self._move_mw(entry, entry.mw)
        if entry.alternatives is None:
            self.used += entry.exposure
            return
        offers = self._alternatives[entry.alternatives]
        self.used -= largest_effect(offers)
        offers.append(entry.exposure)
        self.used += largest_effect(offers)

    def remove(self, entry: Entry) -> None:
        self._move_mw(entry, -entry.mw)
        if entry.alternatives is None:
            self.used -= entry.exposure
            return
        offers = self._alternatives[entry.alternatives]
        self.used -= largest_effect(offers)
        offers.remove(entry.exposure)
        self.used += largest_effect(offers)

    def _move_mw(self, entry: Entry, mw: Decimal) -> None:
        if entry.path:
            self._bid_mw[entry.path] += mw
            if entry.is_linked:
                self._linked_mw[entry.path] += mw

    def is_allowed(self, *, used_before: Decimal) -> bool:
        """Whether the change since then may stand. One that adds no exposure always may."""
        return self.used <= max(self.limit, used_before)

    def crr_mw_left(self, path: Path, held: Holding) -> Decimal:
        """The expiring CRRs less all accepted bids on the path (4.4.10(6)(d)(iii)(B))."""
        return max(Decimal(0), held.mw - self._bid_mw[path])

    def option_mw_left(self, path: Path, held: Holding) -> Decimal:
        """The MW of PTP Options that a new bid can still be linked to."""
        return min(
            self.crr_mw_left(path, held), max(Decimal(0), held.option_mw - self._linked_mw[path])
        )
