"""Deals with the Resources that a file names and the registry lacks."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import polars as pl

from accounts.services.organisations import ensure_organisation
from core import locks
from core.access import OrganisationKind
from core.errors import InvalidInput
from core.exact import from_scaled
from core.tables import data, notes
from core.tables.layout import FileContext, Outcome
from core.tables.reader import FileTable, Place
from metering.layouts.placeholders import without_placeholder_names
from metering.layouts.subjects import ResourceSeries
from metering.rules.determinants import LOAD_STATUSES, QUANTITY_PLACES, STATUSES
from registry.layouts.resources import fuel as parse_fuel
from registry.rules.terms import Fuel, Kind
from registry.services.migration import Migration

# A Resource's code is part of its address.
ADDRESSABLE = re.compile(r"[\w.\-]+")
CONFIGURATION = re.compile(r".+_CC\d+_\d+")

REGISTERED = "Registered with no owner or zone, and with the file's highest HSL as capacity"
REGISTERED_UNRATED = "Registered with no owner or zone, and at 0 MW, as the file gives no rating"
NO_FUEL = "Registered with the fuel Other, as the file gives no Resource Type that Tieline knows"
CONFIGURATIONS = (
    "Registered as separate Resources, though named like Combined Cycle configurations, "
    "so their capacity counts more than once until they are replaced by their trains"
)


@dataclass
class Unit:
    """What a file says of a unit. `hsl` is its highest, in millionths of a MW."""

    code: str
    place: Place
    hsl: int
    qse: str
    fuel: str | None
    is_load: bool

    @property
    def capacity_mw(self) -> Decimal:
        return from_scaled(self.hsl, QUANTITY_PLACES)

    @property
    def kind(self) -> Kind:
        if self.is_load:
            return Kind.LOAD
        return Kind.STORAGE if self.fuel == Fuel.BATTERY else Kind.GENERATION


class UnknownResources:
    """The Resources that a file names and the registry lacks.

    They are registered, their rows are left out or the file is refused, as the upload asks. To a
    participant, a Resource that it cannot see is unknown, whether or not it is registered.
    """

    def __init__(
        self,
        table: FileTable,
        load: FileContext,
        subjects: ResourceSeries,
        *,
        is_meter: Callable[[str], bool] | None = None,
    ) -> None:
        """`is_meter` tells the names that stand for something other than a Resource."""
        self.table = table
        self.load = load
        self.subjects = subjects
        self.is_meter = is_meter
        self.registers = load.upload.register_missing and load.actor.is_ercot
        self.registered: dict[str, Unit] = {}
        self.underrated: set[str] = set()
        self.refused: set[str] = set()

    def screen(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The rows whose `resource` is blank, known or now registered."""
        frame = without_placeholder_names(self.table, frame, "resource")
        unknown = [
            name for name in frame["resource"].drop_nulls().unique() if not self._is_known(name)
        ]
        if self.registers:
            self._register(frame, unknown)
            unknown = [name for name in unknown if name not in self.registered]
        if not unknown:
            return frame
        is_unknown = frame["resource"].is_in(unknown).fill_null(value=False)
        if self.load.upload.skip_unknown:
            self.table.note(notes.UNREGISTERED, rows=int(is_unknown.sum()), names=sorted(unknown))
        else:
            self._refuse(frame.filter(is_unknown))
        return frame.filter(~is_unknown)

    def finish(self, outcome: Outcome) -> Outcome:
        """Completes the registrations, and describes them in the outcome."""
        if self.underrated:
            with Migration(self.underrated, self.load) as market:
                for code in sorted(self.underrated):
                    market.add({"code": code, "capacity_mw": self.registered[code].capacity_mw})
        if self.registered:
            self._describe_registered(outcome)
        return outcome

    def _is_known(self, name: str) -> bool:
        return self.subjects.has(name) or bool(self.is_meter and self.is_meter(name))

    def _refuse(self, rows: pl.DataFrame) -> None:
        firsts = rows.unique("resource", keep="first", maintain_order=True)
        for part, row, name in firsts.select("part", "row", "resource").iter_rows():
            if name not in self.refused:
                self.refused.add(name)
                self.table.problem(Place(part, row), "resource", self._refusal(name))

    def _refusal(self, name: str) -> str:
        sentences = [f"No Resource that you can see is registered as {name}."]
        if self.registers:
            sentences.append("A Resource's code takes only letters, digits and _ . or -.")
        elif self.load.actor.is_ercot:
            sentences.append("To add it, choose Register missing units (--register-missing).")
        elif self.load.upload.register_missing:
            sentences.append("Only ERCOT staff can register missing units.")
        return " ".join([*sentences, notes.SKIP_UNKNOWN_HINT])

    def _register(self, frame: pl.DataFrame, unknown: list[str]) -> None:
        names = [*filter(ADDRESSABLE.fullmatch, unknown), *self.registered]
        if not names:
            return
        new = []
        for unit in _units(frame.filter(pl.col("resource").is_in(names))):
            earlier = self.registered.setdefault(unit.code, unit)
            if earlier is unit:
                new.append(unit)
            elif unit.hsl > earlier.hsl:
                earlier.hsl = unit.hsl
                self.underrated.add(unit.code)
        if not new:
            return
        with Migration([unit.code for unit in new], self.load) as market:
            if market.known:
                # Registered since this load began. Its guesses must not replace their details.
                raise locks.Busy
            for unit in new:
                with self.table.reporting(unit.place):
                    market.add(_registration(unit))
        self.table.refuse_if_problems()
        self.subjects.include([unit.code for unit in new])

    def _describe_registered(self, outcome: Outcome) -> None:
        units = [self.registered[code] for code in sorted(self.registered)]
        note = self.table.note
        note(REGISTERED, names=[unit.code for unit in units if unit.hsl])
        note(REGISTERED_UNRATED, names=[unit.code for unit in units if not unit.hsl])
        note(NO_FUEL, names=[unit.code for unit in units if not unit.fuel])
        note(
            CONFIGURATIONS,
            names=[unit.code for unit in units if CONFIGURATION.fullmatch(unit.code)],
        )
        rows = [
            [unit.code, unit.kind.label, unit.fuel, unit.qse, unit.capacity_mw or None]
            for unit in units
        ]
        headings = ["Resource", "Class", "Fuel", "QSE", "Highest HSL, MW"]
        outcome.tables.append(data.DataTable("Resources registered", headings, rows))


def _units(rows: pl.DataFrame) -> list[Unit]:
    def column(name: str, dtype: type[pl.DataType]) -> pl.Expr:
        return (pl.col(name) if name in rows else pl.lit(None)).cast(dtype).alias(name)

    # A status is its word, or its place in STATUSES.
    load_statuses = [*LOAD_STATUSES, *(str(STATUSES.index(name)) for name in LOAD_STATUSES)]
    described = rows.select(
        "resource",
        "part",
        "row",
        column("hsl", pl.Int64),
        column("qse", pl.String),
        column("resource_type", pl.String),
        column("status", pl.String).is_in(load_statuses),
    )
    found = described.group_by("resource", maintain_order=True).agg(
        pl.col("part", "row").first(),
        pl.col("hsl").max(),
        pl.col("qse", "resource_type").drop_nulls().first(),
        pl.col("status").any(),
    )
    return [
        Unit(
            code=row["resource"],
            place=Place(row["part"], row["row"]),
            hsl=max(row["hsl"] or 0, 0),
            qse=row["qse"] or "",
            fuel=_fuel(row["resource_type"] or ""),
            is_load=row["status"],
        )
        for row in found.iter_rows(named=True)
    ]


def _fuel(resource_type: str) -> str | None:
    try:
        return str(parse_fuel(resource_type))
    except ValueError:
        return None


def _registration(unit: Unit) -> dict[str, Any]:
    try:
        qse = ensure_organisation(unit.qse, OrganisationKind.QSE) if unit.qse else None
    except InvalidInput as invalid:
        raise InvalidInput({"qse": invalid.problems["name"]}) from None
    return {
        "code": unit.code,
        "kind": unit.kind,
        "fuel": unit.fuel or Fuel.OTHER,
        "capacity_mw": unit.capacity_mw,
        "qse": qse,
    }
