"""A week of SCED runs, DC Tie imports, Self-Schedules and PTP Obligations."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from core import market_time
from operations.services import events
from tieline.demo.market import Market

DAYS = 7
# Each unit's HSL, and how far from its Base Point it tends to stray, in MW.
UNITS = {
    "ANTLER_G1": (185, 9),
    "ANTLER_G2": (185, 1),
    "TALON_G1": (310, 2),
    "MOONBEAM_G1": (210, 14),
}
POINTS = [
    ("ANTLER_RN", "RN"),
    ("TALON_RN", "RN"),
    ("MOONBEAM_RN", "RN"),
    ("TWINKLE_RN", "RN"),
    ("BEAK_RN", "RN"),
    ("ABYSS_RN", "RN"),
    ("DC_E", "LZ_DC"),
]
Rows = Iterator[list[Any]]


def build(market: Market) -> None:
    days = market_time.days(market.day(-DAYS), market.day(-1))
    market.upload("demo-sced.csv", _runs(market, days), by="settlement")
    market.upload("demo-schedules.csv", _schedules(days), by="settlement")
    market.upload("demo-day-ahead-prices.csv", _day_ahead(market, days), by="settlement")
    market.upload("demo-service-plan.csv", _service_plan(market), by="settlement")
    began = market.at(-3, 18)
    deployment = {
        "kind": "rrs",
        "began_at": began,
        "ended_at": began + timedelta(minutes=25),
        "mw": 450,
    }
    events.save(None, deployment, actor=market.users["operator"], now=began)


def _times(market: Market, days: list[date]) -> Iterator[datetime]:
    at = market_time.day_start(days[0])
    while at < market_time.day_end(days[-1]):
        yield at + timedelta(seconds=market.dice.randint(12, 25))
        at += timedelta(minutes=5)


def _runs(market: Market, days: list[date]) -> Rows:
    yield [
        "SCED Time Stamp",
        "Resource Name",
        "Telemetered Resource Status",
        "Base Point",
        "Telemetered Net Output",
        "HSL",
        "HDL",
    ]
    level = dict.fromkeys(UNITS, 0.7)
    for at in _times(market, days):
        for code, (hsl, stray) in UNITS.items():
            level[code] = min(0.95, max(0.4, level[code] + market.dice.gauss(0, 0.015)))
            output = hsl * level[code] + market.dice.gauss(0, stray)
            yield [
                market_time.iso(at),
                code,
                "ON",
                f"{hsl * level[code]:.1f}",
                f"{output:.1f}",
                hsl,
                hsl,
            ]


def _hours(day: date) -> list[market_time.IntervalName]:
    return [
        market_time.interval_name(market_time.interval_start(day, n))
        for n in range(0, market_time.interval_count(day), 4)
    ]


def _schedules(days: list[date]) -> Rows:
    yield [
        "determinant",
        "qse",
        "settlement_point",
        "sink",
        "delivery_date",
        "delivery_hour",
        "delivery_interval",
        "repeated_hour",
        "value",
    ]
    positions = [
        ("RTDCIMP", "QHYDRA", "DC_E", "", 40),
        ("SSQ", "QPEGASUS", "LZ_WEST", "LZ_HOUSTON", 25),
        ("RTOBL", "QSPHINX", "LZ_WEST", "LZ_NORTH", 30),
    ]
    for day in days:
        for hour in _hours(day):
            for *position, mw in positions:
                yield [*position, day, hour.hour_ending, "", hour.repeated, mw]


def _day_ahead(market: Market, days: list[date]) -> Rows:
    yield ["DeliveryDate", "HourEnding", "SettlementPoint", "SettlementPointPrice", "DSTFlag"]
    for day in days:
        for hour in _hours(day):
            for zone, usual in (("LZ_WEST", 19), ("LZ_NORTH", 31)):
                yield [
                    day,
                    f"{hour.hour_ending:02}:00",
                    zone,
                    f"{market.dice.gauss(usual, 4):.2f}",
                    hour.repeated,
                ]


def _service_plan(market: Market) -> Rows:
    yield ["DeliveryDate", "HourEnding", "AncillaryType", "Quantity", "DSTFlag"]
    for day in market_time.days(market.day(0), market.day(6)):
        for hour in _hours(day):
            for service, mw in (("REGUP", 32), ("REGDN", 28), ("RRS", 230)):
                yield [day, f"{hour.hour_ending:02}:00", service, mw, hour.repeated]
