"""The files of interval data."""

from functools import cache

import polars as pl

from accounts.models import Organisation
from accounts.services import organisation_code
from core.access import OrganisationKind, Permission, Role
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.reader import Table
from metering import determinants as kinds
from metering import intervals
from metering.models import Series
from metering.smart_meters import meter_series
from metering.store import readings_of
from metering.subjects import ResourceSeries, with_named_resource
from registry.models import DGSite, SettlementPoint
from registry.points import ensure_point
from registry.rules.terms import PointType

LOAD_PRICES = Permission("load prices", staff=[Role.SETTLEMENT])
LOAD_QUANTITIES = Permission("load QSE quantities", [Role.SETTLEMENT], [OrganisationKind.QSE])
LOAD_METERS = Permission(
    "load meter data", [Role.SETTLEMENT], [OrganisationKind.QSE, OrganisationKind.RESOURCE_ENTITY]
)

PRICE = Number(kinds.PRICE_PLACES, -kinds.MOST_PRICE, kinds.MOST_PRICE)
QUANTITY = Number(kinds.QUANTITY_PLACES, -kinds.MOST_QUANTITY, kinds.MOST_QUANTITY)
ENERGY_WEIGHTED = ("LZEW", "LZ_DCEW")
POINT_TYPES = {
    **dict.fromkeys(["LZ", "LZEW"], PointType.LOAD_ZONE),
    **dict.fromkeys(["LZ_DC", "LZ_DCEW"], PointType.DC_TIE),
    **dict.fromkeys(["HU", "SH", "AH"], PointType.HUB),
}
REPEATED_HOUR = ["Repeated Hour Flag", "DSTFlag", "repeated_hour", "Repeat Hour Flag"]


def load_prices(table: Table, load: Load) -> Outcome:
    @cache
    def series(code: str, point_type: str) -> int:
        point = ensure_point(code, POINT_TYPES.get(point_type))
        name = "RTSPPEW" if point_type in ENERGY_WEIGHTED else "RTSPP"
        return Series.objects.get_or_create(determinant=name, subject=code, point=point)[0].pk

    batches = (
        table.derive(batch, "series", ["point", "type"], series) for batch in table.batches()
    )
    return intervals.store_by_hour_ending(table, batches, load)


def load_metered_energy(table: Table, load: Load) -> Outcome:
    actor, named, subjects = load.actor, load.upload.resource, ResourceSeries(load.actor)

    @cache
    def series(code: str) -> int:
        if named and code != named:
            raise ValueError(f"The file names {code}, but the Resource was given as {named}.")
        if (
            code not in subjects.resources
            and actor.is_ercot
            and DGSite.objects.filter(meter=code).exists()
        ):
            return meter_series("RTMG", code, actor)
        return subjects.series_id(code, "RTMG")

    stamps = intervals.EndStamps()
    with readings_of(table) as readings:
        for batch in table.batches():
            batch = table.derive(
                with_named_resource(table, batch, load), "series", ["resource"], series
            )
            if batch.height:
                readings.add(subjects.permitted(table, stamps.place(batch)))
        return readings.store(load)


def load_qse_quantities(table: Table, load: Load) -> Outcome:
    @cache
    def qse(name: str) -> int:
        qses = Organisation.objects.of_kind(OrganisationKind.QSE)
        if not (found := qses.filter(code=organisation_code(name)).first()):
            raise ValueError(
                f"No QSE has the code {name}. A Resources file creates those it names."
            )
        if not load.actor.is_ercot and found != load.actor.organisation:
            raise ValueError(f"You can load quantities only for {load.actor.organisation.code}.")
        return found.pk

    @cache
    def series(code: str, qse_id: int, name: str) -> int:
        if not (point := SettlementPoint.objects.filter(code=code).first()):
            raise ValueError(f"There is no Settlement Point {code}. A price file creates them.")
        return Series.objects.get_or_create(
            determinant=name, subject=code, point=point, qse_id=qse_id
        )[0].pk

    unsigned = [name for name, kind in kinds.QSE_QUANTITIES.items() if not kind.may_be_negative]
    in_mwh = [name for name, kind in kinds.QSE_QUANTITIES.items() if kind.unit == "MWh"]

    def checked(batch: pl.DataFrame) -> pl.DataFrame:
        negative = batch.filter(pl.col("determinant").is_in(unsigned), pl.col("value") < 0)
        table.problem_in_rows(negative, "value", "This determinant cannot be negative.")
        hourly = batch.filter(pl.col("determinant").is_in(in_mwh), pl.col("quarter").is_null())
        table.problem_in_rows(hourly, "quarter", "Energy in MWh needs its interval, 1 to 4.")
        batch = table.derive(batch, "qse_id", ["qse"], qse)
        return table.derive(batch, "series", ["point", "qse_id", "determinant"], series)

    return intervals.store_by_hour_ending(table, map(checked, table.batches()), load)


REAL_TIME_PRICES = Layout(
    "Real-Time prices (NP6-785-ER, NP6-905-CD)",
    "Type LZ is a Load Zone's RTSPP, and LZEW its RTSPPEW.",
    [
        Column("day", cells.day, ["Delivery Date"]),
        Column("hour", cells.whole(1, 25), ["Delivery Hour", "Hour Ending"]),
        Column("quarter", cells.whole(1, 4), ["Delivery Interval"]),
        Column("repeated", cells.flag, REPEATED_HOUR, optional=True),
        Column("point", cells.code, ["Settlement Point Name", "Settlement Point"]),
        Column("type", cells.code, ["Settlement Point Type"]),
        Column("value", PRICE, ["Settlement Point Price"]),
    ],
    LOAD_PRICES,
    load_prices,
)
METERED_ENERGY = Layout(
    "metered energy (60-day SMNE)",
    "MWh per Settlement Interval, stamped with the interval's end.",
    [
        Column("stamp", intervals.stamp, ["Interval Time"]),
        Column("number", cells.whole(1, 100), ["Interval Number"], optional=True),
        Column(
            "resource", cells.code, ["Resource Code", "Resource Name", "Resource"], optional=True
        ),
        Column("value", QUANTITY, ["Interval Value"], blank=True),
    ],
    LOAD_METERS,
    load_metered_energy,
)
QSE_QUANTITIES = Layout(
    "QSE quantities",
    "Tieline's own layout, for Adjusted Metered Load, trades, Self-Schedules and DAM awards.",
    [
        Column("determinant", cells.one_of({name: name for name in kinds.QSE_QUANTITIES})),
        Column("qse", cells.text(255)),
        Column("point", cells.code, ["settlement_point"]),
        Column("day", cells.day, ["delivery_date"]),
        Column("hour", cells.whole(1, 25), ["delivery_hour"]),
        Column("quarter", cells.whole(1, 4), ["delivery_interval"], blank=True),
        Column("repeated", cells.flag, ["repeated_hour", *REPEATED_HOUR], optional=True),
        Column("value", QUANTITY),
    ],
    LOAD_QUANTITIES,
    load_qse_quantities,
)
