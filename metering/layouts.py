"""The files of interval data."""

from datetime import date
from functools import cache

import polars as pl

from accounts.models import Organisation
from accounts.services import organisation_code
from core.access import OrganisationKind, Permission, Role
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.problems import refuse
from core.tables.reader import Table
from metering import determinants as kinds
from metering import intervals
from metering.models import Series
from metering.smart_meters import meter_series
from metering.store import readings_of
from registry.models import DGSite, Resource, SettlementPoint
from registry.points import ensure_point
from registry.rules.terms import PointType
from registry.versions import Timeline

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

    with readings_of(table) as readings:
        for batch in table.batches():
            batch = table.derive(batch, "series", ["point", "type"], series)
            readings.add(intervals.by_hour_ending(table, batch))
        return readings.store(load)


def load_metered_energy(table: Table, load: Load) -> Outcome:
    actor, named = load.actor, load.upload.resource
    resources = {each.code: each for each in Resource.objects.visible_to(actor)}
    timeline = None if actor.is_ercot else Timeline(resources)

    @cache
    def series(code: str) -> int:
        if named and code != named:
            raise ValueError(f"The file names {code}, but the Resource was given as {named}.")
        if code not in resources:
            if actor.is_ercot and DGSite.objects.filter(meter=code).exists():
                return meter_series("RTMG", code, actor)
            raise ValueError(f"No Resource that you can see is registered as {code}.")
        found = Series.objects.get_or_create(
            determinant="RTMG", subject=code, resource=resources[code]
        )
        return found[0].pk

    def check_access(code: str, day: date) -> int:
        version = timeline.on(code, day) if timeline else None
        if not version or actor.organisation_id not in (version.resource_entity_id, version.qse_id):
            raise ValueError(f"You do not own or represent {code} on {day}.")
        return version.pk

    if (
        named
        and named not in resources
        and not (actor.is_ercot and DGSite.objects.filter(meter=named))
    ):
        refuse(load.upload.name, f"No Resource that you can see is registered as {named}.")
    stamps = intervals.EndStamps()
    with readings_of(table) as readings:
        for batch in table.batches():
            if "resource" not in batch and not named:
                refuse(load.upload.name, "The file names no Resource. Give its code (--resource).")
            given = pl.col("resource").cast(pl.String) if "resource" in batch else pl.lit(None)
            batch = batch.with_columns(
                resource=pl.coalesce(given, pl.lit(named or None, pl.String))
            )
            table.problem_in_rows(
                batch.filter(pl.col("resource").is_null()), "resource", "A value is required."
            )
            batch = table.derive(batch.drop_nulls("resource"), "series", ["resource"], series)
            if batch.height:
                batch = stamps.place(batch)
                if timeline:
                    batch = table.derive(batch, "version", ["resource", "day"], check_access)
                readings.add(batch)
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
    with readings_of(table) as readings:
        for batch in table.batches():
            negative = batch.filter(pl.col("determinant").is_in(unsigned), pl.col("value") < 0)
            table.problem_in_rows(negative, "value", "This determinant cannot be negative.")
            hourly = batch.filter(pl.col("determinant").is_in(in_mwh), pl.col("quarter").is_null())
            table.problem_in_rows(hourly, "quarter", "Energy in MWh needs its interval, 1 to 4.")
            batch = table.derive(batch, "qse_id", ["qse"], qse)
            batch = table.derive(batch, "series", ["point", "qse_id", "determinant"], series)
            readings.add(intervals.by_hour_ending(table, batch))
        return readings.store(load)


REAL_TIME_PRICES = Layout(
    "Real-Time prices (NP6-785-ER, NP6-905-CD)",
    "Type LZ is a Load Zone's RTSPP, and LZEW its RTSPPEW.",
    [
        Column("day", cells.day, ["Delivery Date"]),
        Column("hour", cells.whole(1, 24), ["Delivery Hour", "Hour Ending"]),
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
        Column("hour", cells.whole(1, 24), ["delivery_hour"]),
        Column("quarter", cells.whole(1, 4), ["delivery_interval"], blank=True),
        Column("repeated", cells.flag, ["repeated_hour", *REPEATED_HOUR], optional=True),
        Column("value", QUANTITY),
    ],
    LOAD_QUANTITIES,
    load_qse_quantities,
)
