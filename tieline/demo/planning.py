"""The demo's load forecast and Current Operating Plans, and the reports that follow from them."""

import math
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from core import market_time
from core.rulebook.catalog import DEMAND_GROWTH, FORCED_OUTAGE_ALLOWANCE_MW, REQUIRED_RESERVE_MW
from core.rulebook.services import schedule
from metering.models import Series
from outages.selectors.fleet import Fleet, megawatts
from outages.services import screening
from registry.models import Registration
from reports.services import scheduled
from tieline.demo.companies import COMPANIES
from tieline.demo.market import Market

FORECAST_DAYS = 30
PARAMETERS = {DEMAND_GROWTH: "1.03", FORCED_OUTAGE_ALLOWANCE_MW: "250", REQUIRED_RESERVE_MW: "600"}
# These COPs have not caught up with the Scheduler.
STALE = ("ANTLER_G2", "MOONBEAM_G2")


def build(market: Market) -> None:
    if not Series.objects.filter(determinant="LOAD_FORECAST").exists():
        market.upload("demo-load-forecast.csv", _forecast(market), by="coordinator")
    if not Series.objects.filter(determinant="NATIVE_LOAD").exists():
        market.upload("demo-Native_Load.csv", _native_load(market), by="coordinator")
        _set_parameters(market)
    market.upload("demo-cop.csv", _cops(market), by="coordinator")
    screening.study_stale(now=market.now)
    staff = market.users["coordinator"]
    scheduled.post_hourly("", actor=staff, now=market.now)
    scheduled.MONTHLY["outage statistics"](
        f"{market_time.add_months(market.day(0), -1):%Y-%m}", actor=staff, now=market.now
    )


def _hours(market: Market, days: int) -> list[datetime]:
    start = market_time.day_start(market.day(0))
    return market_time.hours(
        start, (market_time.day_start(market.day(days)) - start) // market_time.HOUR
    )


def _named(hour: datetime) -> list[Any]:
    name = market_time.interval_name(hour)
    return [market_time.operating_day(hour), name.hour_ending, name.repeated]


def _forecast(market: Market) -> Iterator[list[Any]]:
    yield ["DeliveryDate", "HourEnding", "DSTFlag", "SystemTotal"]
    for n, hour in enumerate(_hours(market, FORECAST_DAYS)):
        weather = 1 + 0.16 * math.cos((n / 24 - 5) * math.pi / 6)
        yield [*_named(hour), round(weather * (3900 - 700 * math.cos((n % 24 - 5) * math.pi / 12)))]


def _native_load(market: Market) -> Iterator[list[Any]]:
    """The past year, with a high summer, a lower winter peak, and spells of weather."""
    yield ["Hour Ending", "ERCOT"]
    start = market_time.day_start(market.day(-366))
    count = (market_time.day_start(market.day(0)) - start) // market_time.HOUR
    for hour in market_time.hours(start, count):
        local = market_time.central(hour)
        day = local.timetuple().tm_yday
        turn = 2 * math.pi * (day - 215) / 365
        season = 1 + 0.08 * math.cos(turn) + 0.13 * math.cos(2 * turn)
        weather = 1 + 0.04 * math.sin(day / 3.7)
        shape = 3900 - 700 * math.cos((local.hour - 5) * math.pi / 12)
        ending = f"{local:%m/%d/%Y} {local.hour + 1:02}:00{' DST' if local.fold else ''}"
        yield [ending, round(season * weather * shape)]


def _set_parameters(market: Market) -> None:
    for parameter, value in PARAMETERS.items():
        schedule(
            parameter,
            effective_from=market.day(0),
            value=Decimal(value),
            reason="From this year's reserve study.",
            actor=market.users["coordinator"],
            now=market.now,
            is_announced=True,
        )


def _cops(market: Market) -> Iterator[list[Any]]:
    yield [
        "Delivery Date",
        "Hour Ending",
        "DSTFlag",
        "Resource Name",
        "Status",
        "HSL",
        "LSL",
        "Reg Up",
        "RRSPFR",
    ]
    hours = _hours(market, 8)
    fleet = Fleet(hours)
    out, _ = fleet.outages(now=market.now)
    units = Registration.objects.in_force(market.day(0)).filter(resource_entity__code__in=COMPANIES)
    for unit in units.filter(
        kind__in=["generation", "self_serve", "storage", "load"], service="operating"
    ):
        line = fleet.line[unit.resource_id or 0]
        left = fleet.hsl[line] - out[line] * (unit.code not in STALE or 0)
        for n, hour in enumerate(hours):
            sun = max(0, math.sin((n % 24 - 7) * math.pi / 11))
            share = {"wind": 0.45, "solar": sun}.get(unit.fuel, 1)
            hsl = round(float(megawatts(left[n])) * (1 if unit.code in STALE else share))
            status = "ONRL" if unit.kind == "load" else "OFF" if unit.reliability else "ON"
            reserve = hsl // 20 * (not unit.is_irr)
            yield [
                *_named(hour),
                unit.code,
                status if left[n] else "OUT",
                hsl,
                hsl // 4 * (not unit.is_irr),
                reserve,
                reserve,
            ]
