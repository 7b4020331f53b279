"""The hourly files: Current Operating Plans and the load forecast."""

import polars as pl

from core.access import OrganisationKind, Permission, Role
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.reader import Table
from metering import intervals
from metering.determinants import (
    AS_PLAN,
    COP,
    LOAD_FORECAST,
    MOST_QUANTITY,
    QUANTITY_PLACES,
    STATUSES,
)
from metering.layouts import REPEATED_HOUR
from metering.models import Series
from metering.subjects import ResourceSeries
from registry.models.fields import MOST_MW

GRID_STAFF = [Role.COORDINATOR, Role.OPERATOR]
LOAD_COPS = Permission(
    "load a COP", GRID_STAFF, [OrganisationKind.QSE, OrganisationKind.RESOURCE_ENTITY]
)
LOAD_FORECASTS = Permission("load the load forecast", GRID_STAFF)

MEGAWATTS = Number(QUANTITY_PLACES, -MOST_MW, MOST_MW)
DEMAND = Number(QUANTITY_PLACES, 0, MOST_QUANTITY)
HOUR = [
    Column("day", cells.day, ["Delivery Date", "Operating Day"]),
    Column("hour", cells.whole(1, 25), ["Hour Ending", "Delivery Hour"]),
    Column("repeated", cells.flag, REPEATED_HOUR, optional=True),
]
status = cells.one_of({name: code for code, name in enumerate(STATUSES)})


def load_cops(table: Table, load: Load) -> Outcome:
    subjects = ResourceSeries(load.actor)

    def checked(batch: pl.DataFrame) -> pl.DataFrame:
        table.problem_in_rows(
            batch.filter(pl.col("lsl") > pl.col("hsl")), "lsl", "The LSL is above the HSL."
        )
        return subjects.with_series(table, batch, COP.name)

    return intervals.store_by_hour_ending(
        table, map(checked, table.batches()), load, COP, by="resource"
    )


def load_forecast(table: Table, load: Load) -> Outcome:
    series, _ = Series.objects.get_or_create(determinant=LOAD_FORECAST.name, subject="ERCOT")

    def in_use(batch: pl.DataFrame) -> pl.DataFrame:
        """Some editions list every model, and mark the one in use."""
        marked = pl.col("in_use").cast(pl.Boolean).fill_null(True) if "in_use" in batch else True
        return batch.filter(marked).with_columns(series=pl.lit(series.pk))

    return intervals.store_by_hour_ending(table, map(in_use, table.batches()), load, LOAD_FORECAST)


def load_service_plan(table: Table, load: Load) -> Outcome:
    def series(service: str) -> int:
        return Series.objects.get_or_create(determinant=AS_PLAN.name, subject=service)[0].pk

    batches = (table.derive(batch, "series", ["service"], series) for batch in table.batches())
    return intervals.store_by_hour_ending(table, batches, load, AS_PLAN)


SERVICE_PLAN = Layout(
    "Ancillary Service Plan (NP4-33-CD)",
    "The MW of each service that the market needs in each hour.",
    [
        *HOUR,
        Column("service", cells.code, ["AncillaryType"]),
        Column("value", DEMAND, ["Quantity"]),
    ],
    Permission("load the Ancillary Service Plan", [Role.SETTLEMENT, Role.OPERATOR]),
    load_service_plan,
)
COPS = Layout(
    "Current Operating Plans (NP1-301)",
    "Each Resource's hourly status and limits for the next seven days.",
    [
        *HOUR,
        Column("resource", cells.code, ["Resource Name", "Resource"]),
        Column("status", status, ["Status", "Resource Status"]),
        Column("hsl", MEGAWATTS, ["High Sustained Limit", "HSL"]),
        Column("lsl", MEGAWATTS, ["Low Sustained Limit", "LSL"]),
        *(
            Column(name, MEGAWATTS, [*headers, name], optional=True)
            for name, *headers in (
                ("hel", "High Emergency Limit"),
                ("lel", "Low Emergency Limit"),
                ("reg_up", "Reg Up"),
                ("reg_down", "Reg Down"),
                ("rrs_pfr", "RRSPFR", "RRS"),
                ("rrs_ffr", "RRSFFR"),
                ("rrs_ufr", "RRSUFR"),
                ("non_spin", "NSPIN"),
                ("ecrs", "ECRS"),
            )
        ),
    ],
    LOAD_COPS,
    load_cops,
)
FORECAST = Layout(
    "load forecast",
    "Hourly Demand. It may run any distance ahead, and margins are shown as far as it goes.",
    [
        *HOUR,
        Column("system", DEMAND, ["SystemTotal", "System"]),
        *(Column(zone, DEMAND, [zone.title()], optional=True) for zone in LOAD_FORECAST.fields[1:]),
        Column("in_use", cells.flag, ["InUseFlag"], optional=True),
    ],
    LOAD_FORECASTS,
    load_forecast,
)
