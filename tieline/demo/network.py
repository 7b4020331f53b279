"""The demo's network model, its mappings, and two Model Loads."""

from decimal import Decimal
from typing import Any

from network.models import BusLocation, ModelLoad
from network.services import mappings, model_loads, versions
from registry.models import Resource, SettlementPoint, TransmissionElement
from tieline.demo import grid
from tieline.demo.market import Market

# Each of these lines is harmless alone. The two are unsafe together.
UNSAFE_PAIR = ("TALON_LAGOON_1", "THICKET_LAGOON_1")
ELEMENTS = {
    "ANTLER_BURROW_1": grid.branch("ANTLER", "BURROW"),
    "TALON_THICKET_1": grid.branch("TALON", "THICKET"),
    "TALON_AT1": grid.branch("TALON", "TALON 138"),
    # The model has no breakers, so this is the line that it opens.
    "ANTLER_CB12": grid.branch("ANTLER 138", "SAWMILL"),
}
DAYS_AGO = 190


def build(market: Market) -> None:
    from network.engine import raw  # Imports powerio, which would slow every start.

    staff = market.users["coordinator"]
    at = market.at(-DAYS_AGO)
    reading = raw.read("\n".join(grid.raw_lines()))
    versions.add_model(
        reading, name="demo-grid.raw", effective_from=market.day(-DAYS_AGO), actor=staff, now=at
    )
    locations = [
        BusLocation(bus=grid.bus(name), latitude=station.latitude, longitude=station.longitude)
        for name, station in grid.STATIONS.items()
    ]
    versions.locate_buses(locations, actor=staff)
    for placed in grid.placed_resources():
        values = {
            "resource": Resource.objects.get(code=placed.resource),
            "model_equipment": placed.name,
            "share_percent": Decimal(placed.share_percent),
        }
        mappings.save_mapping(None, values, actor=staff, now=at)
    for code, name in ELEMENTS.items():
        values = {"element": TransmissionElement.objects.get(code=code), "model_equipment": name}
        mappings.save_mapping(None, values, actor=staff, now=at)
    lines = [grid.branch(start, "LAGOON") for start in ("TALON", "THICKET", "AERIE")]
    mappings.create_elements(
        model_equipment=", ".join(lines),
        forecast_zone="Houston",
        actor=market.users["TDRAGON"],
        now=at,
    )
    _model_loads(market)


def _model_loads(market: Market) -> None:
    def submit(station: str, line: str, days_ago: int, **more: Any) -> ModelLoad:
        peak_mw = str(grid.STATIONS[station].load_mw // 2)
        values = {
            "code": f"{station}_LD1",
            "load_zone": SettlementPoint.objects.get(code="LZ_NORTH"),
            "model_equipment": f"{grid.bus(station)}-1",
            "load_connections": [
                {
                    "name": f"{station.title()} {side}",
                    "line": line,
                    "load_zone": "LZ_NORTH",
                    "peak_mw": peak_mw,
                }
                for side in ("East", "West")
            ],
        }
        tsp = market.users["TDRAGON"]
        return model_loads.submit(None, values | more, actor=tsp, now=market.at(-days_ago))

    plan = {
        "primary": grid.branch("GLACIER", "HERMIT"),
        "event": "Loss of voltage for 3 seconds",
        "to_bus": str(grid.bus("SAWMILL")),
        "percent": "100",
    }
    hermit = submit("HERMIT", "GLACIER_HERMIT_1", 120, rollover_plans=[plan])
    model_loads.approve(hermit, actor=market.users["coordinator"], now=market.at(-118))
    submit("SAWMILL", "GLACIER_SAWMILL_1", 2)
