"""What the screen is asked, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from core.choices import Choice
from network.engine.case import Case

# A flow is an overload once it is this far over its rating.
OVERLOAD_MARGIN_MW = 0.01
# An overload is the request's doing if the request adds more than this share of the rating.
MATERIAL_RISE = 0.02


class NotInModel(ValueError):
    """A name that the case does not have."""


class Unsolvable(ValueError):
    """The reactances cancel each other, so that the power flow has no solution."""


@dataclass(frozen=True)
class Derate:
    """What is left of a unit. With `available_mw` of 0, it is out.

    A Split Generation Resource has only its `share` of the unit. The losses of different `owner`s
    add up, and of one owner's derates the deepest holds.
    """

    unit: str
    available_mw: float = 0.0
    share: float = 1.0
    owner: str = ""


@dataclass(frozen=True)
class Out:
    """Equipment that is out of service or derated. Join two with `|`."""

    branches: frozenset[str] = frozenset()
    derates: frozenset[Derate] = frozenset()

    def __or__(self, other: "Out") -> "Out":
        return Out(self.branches | other.branches, self.derates | other.derates)

    def __bool__(self) -> bool:
        return bool(self.branches or self.derates)


NOTHING_OUT = Out()


@dataclass(frozen=True)
class Rollover:
    """While `primary` is out, this share of the Load is served from another bus (3.10.7.2(9))."""

    load: str
    primary: str
    to_bus: int
    share: float = 1.0


class FindingKind(Choice):
    ISLAND_LOAD = "island_load", "Islanded Load"
    ISLAND_GENERATION = "island_generation", "Islanded generation"
    CAPACITY_SHORT = "capacity_short", "Capacity short"
    OVERLOAD = "overload"
    N1_NEW = "n1_new", "New N-1 overload"
    N1_WORSENED = "n1_worsened", "Worse N-1 overload"
    NEW_SPLIT = "new_split", "New single point of failure"


OVERLOADS = (FindingKind.OVERLOAD, FindingKind.N1_NEW, FindingKind.N1_WORSENED)


@dataclass(frozen=True)
class Finding:
    """One effect of a request.

    For an overload or a new split, `element` is a branch, and `mw` its flow from its from-bus. For
    an island, it is a bus and its Load, or a unit and its output in the case. For short capacity it
    is empty, and `mw` is the Load that the running units cannot cover.
    """

    kind: FindingKind
    element: str
    mw: float
    mw_without: float | None = None
    contingency: str = ""
    rating: float | None = None
    # What is cut off, for an island or a new split.
    buses: tuple[int, ...] = ()
    load_mw: float = 0.0
    generation_mw: float = 0.0

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        """The reverse of `dataclasses.asdict`, after a trip through JSON."""
        typed = {"kind": FindingKind(stored["kind"]), "buses": tuple(stored["buses"])}
        return cls(**{**stored, **typed})

    @property
    def loading(self) -> float:
        """The flow as a share of the rating, or 0 where there is no rating."""
        return abs(self.mw) / self.rating if self.rating else 0.0

    def __str__(self) -> str:
        return self._sentence(self.element, self.contingency)

    def describe(self, case: Case) -> str:
        """Its sentence, with the names of the buses."""
        return self._sentence(*map(case.with_stations, (self.element, self.contingency)))

    def _sentence(self, element: str, contingency: str) -> str:
        mw = f"{abs(self.mw):,.1f} MW"
        if self.kind == FindingKind.ISLAND_LOAD:
            return f"Bus {element} is cut off, with {mw} of Load."
        if self.kind == FindingKind.ISLAND_GENERATION:
            return f"Unit {element} is cut off, with {mw} of generation."
        if self.kind == FindingKind.NEW_SPLIT:
            buses = "1 bus" if len(self.buses) == 1 else f"{len(self.buses):,} buses"
            return (
                f"Losing {element} would now cut off {buses}, with {self.load_mw:,.1f} MW "
                f"of Load and {self.generation_mw:,.1f} MW of generation."
            )
        without = f"{abs(self.mw_without or 0):,.1f} MW without the request"
        if self.kind == FindingKind.CAPACITY_SHORT:
            after = f"After losing {contingency}, the" if self.contingency else "The"
            return f"{after} running units are {mw} short of the Load ({without})."
        cause = f"{element} carries {mw}"
        if self.contingency:
            cause = f"Losing {contingency} puts {mw} on {element}"
        return f"{cause}, {self.loading:.0%} of its {self.rating:,g} MW rating ({without})."


@dataclass(frozen=True)
class Screening:
    """The findings, gravest kind first, and the state of the grid with the request."""

    findings: tuple[Finding, ...]
    # Those that the request cuts off, whether or not anything is connected to them.
    islanded_buses: tuple[int, ...]
    load_mw: float
    # Each running unit makes this multiple of its output in the case, up to its maximum.
    dispatch_factor: float
    # Load that the running units cannot cover, whether or not the request is the cause.
    short_mw: float
    contingencies: int

    @property
    def is_clear(self) -> bool:
        return not self.findings
