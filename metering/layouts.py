"""The files of interval data."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import polars as pl

from core.access import OrganisationKind, Permission, Role
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.reader import Table
from metering import columns, intervals
from metering import determinants as kinds
from metering.models import Series
from metering.placeholders import without_placeholder_names
from metering.smart_meters import meter_series
from metering.store import readings_of
from metering.subjects import ResourceSeries, with_named_resource
from metering.unknown_resources import UnknownResources
from registry.models import DGSite
from registry.rules.terms import PointType
from registry.services.points import ensure_point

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
REPEATED_HOUR = columns.REPEATED_HOUR


def real_time_batches(table: Table) -> Iterator[pl.DataFrame]:
    """The rows of a Real-Time price report, each with its `series`."""
    stored = Series.objects.filter(determinant__in=kinds.PRICES)
    known = {row[:2]: row[2] for row in stored.values_list("determinant", "subject", "id")}

    def series(code: str, point_type: str) -> int:
        name = "RTSPPEW" if point_type in ENERGY_WEIGHTED else "RTSPP"
        if (name, code) not in known:
            point = ensure_point(code, POINT_TYPES.get(point_type))
            known[name, code] = Series.objects.ensure(name, code, point=point)
        return known[name, code]

    for batch in table.batches():
        named = without_placeholder_names(table, batch, "point")
        yield table.derive(named, "series", ["point", "type"], series)


def load_prices(table: Table, load: Load) -> Outcome:
    batches = real_time_batches(table)
    return intervals.store_by_hour_ending(table, batches, load, kinds.PRICES["RTSPP"])


def load_metered_energy(table: Table, load: Load) -> Outcome:
    actor = load.actor
    named = load.upload.resource
    subjects = ResourceSeries(actor, skip_others=load.upload.skip_unknown)

    @cache
    def is_meter(code: str) -> bool:
        return actor.is_ercot and DGSite.objects.filter(meter=code).exists()

    @cache
    def series(code: str) -> int:
        if named and code != named:
            raise ValueError(f"The file names {code}, but the Resource was given as {named}.")
        if code not in subjects.resources and is_meter(code):
            return meter_series("RTMG", code, actor)
        return subjects.series_id(code, "RTMG")

    unknown = UnknownResources(table, load, subjects, is_meter=is_meter)
    stamps = intervals.EndStamps(table)
    with readings_of(table) as readings:
        for batch in table.batches():
            batch = unknown.screen(with_named_resource(table, batch, load))
            batch = table.derive(batch, "series", ["resource"], series)
            if batch.height:
                readings.add(subjects.permitted(table, stamps.place(batch)))
        return unknown.finish(readings.store(load))


def day_ahead_batches(table: Table) -> Iterator[pl.DataFrame]:
    """The rows of a Day-Ahead price report, each with its `series`."""

    @cache
    def series(code: str) -> int:
        return Series.objects.get_or_create(
            determinant=kinds.DASPP.name, subject=code, point=ensure_point(code)
        )[0].pk

    for batch in table.batches():
        named = without_placeholder_names(table, batch, "point")
        yield table.derive(named, "series", ["point"], series)


def load_day_ahead_prices(table: Table, load: Load) -> Outcome:
    return intervals.store_by_hour_ending(table, day_ahead_batches(table), load, kinds.DASPP)


DELIVERY_HOUR = replace(columns.HOUR_ENDING, headers=["Delivery Hour", "Hour Ending"])
POINT = Column("point", columns.ercot_name, ["Settlement Point Name", "Settlement Point"])
POINT_TYPE = Column("type", columns.ercot_name, ["Settlement Point Type"])
SETTLEMENT_POINT_PRICE = Column("value", PRICE, ["Settlement Point Price"])
# The 60-day reports of awards repeat the price of each point and hour in which a QSE cleared.
AWARD_MARKS = ["Bid ID", "Offer ID", "Energy Only Bid Award in MW", "Energy Only Offer Award in MW"]
CORRECTION_MARKS = ["SPP Original", "SPP Corrected"]

REAL_TIME_PRICES = Layout(
    "Real-Time prices (NP6-785-ER, NP6-905-CD)",
    "Type LZ is a Load Zone's RTSPP, and LZEW its RTSPPEW.",
    [
        columns.DAY,
        DELIVERY_HOUR,
        Column("quarter", cells.whole(1, 4), ["Delivery Interval"]),
        columns.REPEATED,
        POINT,
        POINT_TYPE,
        SETTLEMENT_POINT_PRICE,
        columns.UPDATED,
    ],
    LOAD_PRICES,
    load_prices,
    foreign_marks=[*AWARD_MARKS, *CORRECTION_MARKS],
    file_names=["SPPHLZNP6905", "RTMLZHBSPP"],
    merges_parts=True,
)
METERED_ENERGY = Layout(
    "metered energy (60-day SMNE)",
    "MWh per Settlement Interval, stamped with the interval's end.",
    [
        Column("stamp", intervals.stamp, ["Interval Time", "Interval Time (UTC)"]),
        Column("number", cells.whole(1, 100), ["Interval Number"], optional=True),
        columns.REPEATED,
        Column(
            "resource",
            columns.ercot_name,
            ["Resource Code", "Resource Name", "Resource"],
            optional=True,
        ),
        Column("value", QUANTITY, ["Interval Value"], blank=True),
        columns.UPDATED,
    ],
    LOAD_METERS,
    load_metered_energy,
    file_names=["SMNE_GEN_RES"],
    merges_parts=True,
)
DAY_AHEAD_PRICES = Layout(
    "Day-Ahead prices (NP4-180-ER, NP4-190-CD)",
    "Hourly DASPPs.",
    [
        columns.DAY,
        replace(columns.HOUR_ENDING, headers=["Hour Ending"]),
        columns.REPEATED,
        replace(POINT, headers=["Settlement Point", "Settlement Point Name"]),
        SETTLEMENT_POINT_PRICE,
        columns.UPDATED,
    ],
    LOAD_PRICES,
    load_day_ahead_prices,
    foreign_marks=[*AWARD_MARKS, *CORRECTION_MARKS, "Delivery Interval"],
    file_names=["DAMSPNP4190", "DAMLZHBSPP"],
    merges_parts=True,
)
