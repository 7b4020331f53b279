"""The files that have a row for each SCED run, or for each sample."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import cache

import numpy as np
import polars as pl

from core.access import OrganisationKind, Permission, Role
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.reader import Table
from metering import determinants as kinds
from metering.codec import GAP
from metering.determinants import Determinant
from metering.hourly_layouts import MEGAWATTS, status
from metering.layouts import LOAD_PRICES, PRICE, REPEATED_HOUR
from metering.models import Series
from metering.stamps import Stamps, stamp
from metering.store import Readings, put, readings_of
from metering.subjects import ResourceSeries, with_named_resource

GRID_STAFF = [Role.SETTLEMENT, Role.OPERATOR]
LOAD_SCED = Permission("load SCED data", GRID_STAFF, [OrganisationKind.QSE])
LOAD_FREQUENCY = Permission("load the system frequency", GRID_STAFF)
WHEN = [
    Column("stamp", stamp, ["SCED Time Stamp", "sced_timestamp_utc", "SCED Timestamp Local"]),
    Column("repeated", cells.flag, REPEATED_HOUR, optional=True),
]


class Runs(Readings):
    """`index` is the second of the day. A run replaces the stored one of the same second."""

    def store_day(self, day: date, readings: pl.DataFrame, load: Load, outcome: Outcome) -> int:
        keys = readings["series"].to_numpy().astype(np.int64) << 32 | readings["index"].to_numpy()
        order = pl.Series(keys).arg_sort().to_numpy()
        table = np.empty((len(self.fields) + 1, len(order)), np.int64)
        for row, name in zip(table, ("index", *self.fields), strict=True):
            row[:] = readings[name].cast(pl.Int64).fill_null(GAP).to_numpy()[order]
        keys = keys[order]
        if (repeats := np.flatnonzero(keys[1:] == keys[:-1])).size:
            for name, values in zip(self.fields, table[1:], strict=True):
                if (values[repeats] != values[repeats + 1]).any():
                    self.report_contradictions(readings, name)
            keys, table = np.delete(keys, repeats), np.delete(table, repeats, axis=1)
        starts = np.flatnonzero(np.diff(keys >> 32, prepend=-1))
        series = (keys[starts] >> 32).tolist()
        given = dict(zip(series, np.hsplit(table, starts[1:]), strict=True))
        return put(day, self.kind, given, load, outcome, self.configurations)


def _store(table: Table, batches: Iterable[pl.DataFrame], load: Load, kind: Determinant) -> Outcome:
    with readings_of(table, kind, Runs if kind.is_by_run else Readings) as readings:
        for batch in batches:
            readings.add(batch)
        return readings.store(load)


def _resource_runs(kind: Determinant) -> Callable[[Table, Load], Outcome]:
    def load_runs(table: Table, load: Load) -> Outcome:
        subjects, stamps = ResourceSeries(load.actor), Stamps(table)

        def placed(batch: pl.DataFrame) -> pl.DataFrame:
            batch = stamps.place(with_named_resource(table, batch, load), by="resource")
            return subjects.with_series(table, batch, kind.name)

        return _store(table, map(placed, table.batches()), load, kind)

    return load_runs


def _market_wide(kind: Determinant) -> Callable[[Table, Load], Outcome]:
    """For the system as a whole, or for each Electrical Bus."""

    def load_values(table: Table, load: Load) -> Outcome:
        stamps = Stamps(table)

        @cache
        def series(subject: str) -> int:
            return Series.objects.get_or_create(determinant=kind.name, subject=subject)[0].pk

        def placed(batch: pl.DataFrame) -> pl.DataFrame:
            batch = batch if "bus" in batch else batch.with_columns(bus=pl.lit("ERCOT"))
            return stamps.place(table.derive(batch, "series", ["bus"], series))

        return _store(table, map(placed, table.batches()), load, kind)

    return load_values


def _load_adders(table: Table, load: Load) -> Outcome:
    """Until Real-Time Co-optimization, each run has a reserve adder beside its RTRDPA."""
    stamps = Stamps(table)

    @cache
    def series(kind: Determinant) -> pl.Expr:
        return pl.lit(Series.objects.get_or_create(determinant=kind.name, subject="ERCOT")[0].pk)

    def adders(batches: Iterable[pl.DataFrame]) -> Iterable[pl.DataFrame]:
        for batch in batches:
            placed = stamps.place(batch.with_columns(series=series(kinds.RTRDPA)))
            yield placed
            if "reserve" in placed:
                yield placed.with_columns(series=series(kinds.RTORPA), value="reserve")

    # The two adders are stored in the same shape.
    return _store(table, adders(table.batches()), load, kinds.RTRDPA)


RESOURCE = Column("resource", cells.code, ["Resource Name", "Resource"], optional=True)
STATUS = Column("status", status, ["Telemetered Resource Status", "Resource Status"])
SCED_RUNS = Layout(
    "SCED runs (60-day SCED Gen Resource Data)",
    "Base Points and telemetered output. A Combined Cycle configuration's rows go to its train.",
    [
        *WHEN,
        RESOURCE,
        STATUS,
        Column("base_point", MEGAWATTS, ["Base Point"]),
        Column("output", MEGAWATTS, ["Telemetered Net Output"], blank=True),
        Column("hsl", MEGAWATTS, ["HSL"]),
        Column("hdl", MEGAWATTS, ["HDL"], optional=True),
        Column("lsl", MEGAWATTS, ["LSL"], optional=True),
        Column("regulation", MEGAWATTS, ["Regulation Instruction", "regulation_mw"], optional=True),
    ],
    LOAD_SCED,
    _resource_runs(kinds.SCED),
)
SCED_HSL = Layout(
    "SCED limits",
    "A Resource's HSL and status at each SCED run. With no Base Points, "
    "it is kept but not settled.",
    [*WHEN, RESOURCE, STATUS, Column("hsl", MEGAWATTS, ["HSL"])],
    LOAD_SCED,
    _resource_runs(kinds.SCED_LIMITS),
)
BUS_PRICES = Layout(
    "LMPs by Electrical Bus (NP6-787-CD)",
    "For Settlement Only Generators at nodal prices.",
    [
        *WHEN,
        Column("bus", cells.code, ["ElectricalBus", "SettlementPoint"]),
        Column("value", PRICE, ["LMP"]),
    ],
    LOAD_PRICES,
    _market_wide(kinds.RTLMP),
)
PRICE_ADDERS = Layout(
    "reliability deployment price adders (NP6-323-CD)",
    "Added to the LMPs of Settlement Only Generators.",
    [
        *WHEN,
        Column("value", PRICE, ["RTRDPA", "RTORDPA"]),
        Column("reserve", PRICE, ["RTORPA"], optional=True),
    ],
    LOAD_PRICES,
    _load_adders,
)
SYSTEM_FREQUENCY = Layout(
    "system frequency",
    "Samples in Hz, down to one a second.",
    [
        Column("stamp", stamp, ["timestamp", "timestamp_utc"]),
        WHEN[1],
        Column("value", Number(kinds.QUANTITY_PLACES, 50, 70), ["frequency_hz"], blank=True),
    ],
    LOAD_FREQUENCY,
    _market_wide(kinds.FREQUENCY),
)
