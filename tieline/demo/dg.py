"""The demo's unregistered DG, which grows until one Load Zone passes ten MW."""

from collections.abc import Iterator
from typing import Any

from core import market_time
from core.market_time import Quarter
from reports.models import Posting
from reports.services import dg_quarters
from tieline.demo.market import Market

QUARTERS = 6
# Each zone's capacities in kW, and how many sites of each.
FLEETS = {
    "LZ_NORTH": {8: 160, 45: 40, 250: 14, 480: 6, 900: 2, 1500: 1},
    "LZ_HOUSTON": {8: 120, 45: 30, 250: 10, 750: 2},
    "LZ_SOUTH": {8: 90, 120: 16, 480: 3},
    "LZ_WEST": {8: 40, 250: 6},
    "LZ_AEN": {8: 110, 45: 12},
    "LZ_CPS": {8: 100, 120: 5},
}
# A site's meter that reads as declared, one that reads too high, and one that is no site's.
METERS = {"10000000000000001": "1.8", "10000000000000002": "19.5", "10000000000000099": "3.1"}


def build(market: Market) -> None:
    last = Quarter.of(market.day(0)).shifted(-1)
    has_real_reports = Posting.objects.filter(kind=dg_quarters.KIND).exists()
    market.upload("demo-dg-sites.csv", _sites(market, last), by="DPIXIE")
    market.upload("demo-smart-meters.csv", _readings(last), by="DPIXIE")
    for quarter in (
        () if has_real_reports else (last.shifted(-n) for n in reversed(range(QUARTERS)))
    ):
        posted_at = min(market.now, market_time.day_end(quarter.last_day) + market_time.HOUR)
        dg_quarters.publish(quarter, actor=market.users["registrar"], now=posted_at)


def _sites(market: Market, last: Quarter) -> Iterator[list[Any]]:
    yield ["site", "provider", "load_zone", "capacity_kw", "fuel", "in_service", "meter"]
    number = 0
    for zone, fleet in FLEETS.items():
        for kw, count in fleet.items():
            for _ in range(count):
                number += 1
                since = market_time.add_days(
                    last.last_day, -market.dice.randint(0, 700) - 90 * (number < 3)
                )
                yield [
                    f"PX-{number:04}",
                    "DPIXIE",
                    zone,
                    kw,
                    "solar",
                    since,
                    f"1{number:016}" if number < 6 else "",
                ]


def _readings(quarter: Quarter) -> Iterator[list[Any]]:
    yield ["ESIID", "USAGE_DATE", "USAGE_START_TIME", "USAGE_KWH", "CONSUMPTION_SURPLUSGENERATION"]
    day = market_time.add_days(quarter.last_day, -3)
    for meter, noon_kwh in METERS.items():
        for hour in range(24):
            for minute in (0, 15, 30, 45):
                yield [
                    meter,
                    day,
                    f"{hour:02}:{minute:02}",
                    noon_kwh if 10 <= hour < 15 else 0,
                    "Surplus Generation",
                ]
