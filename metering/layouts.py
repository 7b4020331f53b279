"""The files of interval data."""

from functools import cache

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
from registry.models import DGSite
from registry.points import ensure_point
from registry.rules.terms import PointType

LOAD_PRICES = Permission("load prices", staff=[Role.SETTLEMENT])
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
    stored = Series.objects.filter(determinant__in=kinds.PRICES)
    known = {row[:2]: row[2] for row in stored.values_list("determinant", "subject", "id")}

    def series(code: str, point_type: str) -> int:
        name = "RTSPPEW" if point_type in ENERGY_WEIGHTED else "RTSPP"
        if (name, code) not in known:
            point = ensure_point(code, POINT_TYPES.get(point_type))
            known[name, code] = Series.objects.create(
                determinant=name, subject=code, point=point
            ).pk
        return known[name, code]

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


def load_day_ahead_prices(table: Table, load: Load) -> Outcome:
    @cache
    def series(code: str) -> int:
        return Series.objects.get_or_create(
            determinant=kinds.DASPP.name, subject=code, point=ensure_point(code)
        )[0].pk

    batches = (table.derive(batch, "series", ["point"], series) for batch in table.batches())
    return intervals.store_by_hour_ending(table, batches, load, kinds.DASPP)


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
DAY_AHEAD_PRICES = Layout(
    "Day-Ahead prices (NP4-180-ER, NP4-190-CD)",
    "Hourly DASPPs.",
    [
        Column("day", cells.day, ["Delivery Date"]),
        Column("hour", cells.whole(1, 25), ["Hour Ending"]),
        Column("repeated", cells.flag, REPEATED_HOUR, optional=True),
        Column("point", cells.code, ["Settlement Point", "Settlement Point Name"]),
        Column("value", PRICE, ["Settlement Point Price"]),
    ],
    LOAD_PRICES,
    load_day_ahead_prices,
)
