"""The demo's fleet, and registration requests in every state."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from registry.models import Registration, SettlementPoint
from registry.services import lifecycle, registrations
from tieline.demo.market import Market

QSES = {
    "JACKALOPE": "QPEGASUS",
    "UNICORN": "QSPHINX",
    "KRAKEN": "QPEGASUS",
    "GRIFFIN": "QHYDRA",
    "YETI": "QSPHINX",
}
# Station, units, owner, kind, fuel, MW each, Load Zone, and whatever else sets it apart.
PLANTS: list[tuple[str, int, str, str, str, str, str, dict[str, str]]] = [
    ("ANTLER", 4, "JACKALOPE", "generation", "gas", "185", "NORTH", {}),
    ("BURROW", 2, "JACKALOPE", "generation", "coal", "640", "NORTH", {}),
    ("THICKET", 3, "JACKALOPE", "generation", "gas", "92", "HOUSTON", {}),
    ("WARREN", 1, "JACKALOPE", "generation", "gas", "48", "SOUTH", {"reliability": "black_start"}),
    ("CLOVER", 2, "JACKALOPE", "storage", "battery", "100", "WEST", {}),
    ("SAWMILL", 1, "JACKALOPE", "self_serve", "other", "24", "NORTH", {}),
    ("MOONBEAM", 5, "UNICORN", "generation", "wind", "210", "WEST", {}),
    ("STARDUST", 3, "UNICORN", "generation", "wind", "165", "SOUTH", {}),
    ("RAINBOW", 4, "UNICORN", "generation", "solar", "150", "WEST", {}),
    ("GLIMMER", 3, "UNICORN", "distributed", "solar", "4.5", "CPS", {}),
    ("SPARKLE", 2, "UNICORN", "sodg", "solar", "7.5", "AEN", {"pricing": "load_zone"}),
    ("TWINKLE", 1, "UNICORN", "sodg", "solar", "9.9", "NORTH", {}),
    ("TENTACLE", 3, "KRAKEN", "self_serve", "gas", "45", "HOUSTON", {}),
    ("INKWELL", 2, "KRAKEN", "isolated", "gas", "18", "HOUSTON", {}),
    ("ABYSS", 1, "KRAKEN", "sotsg", "gas", "32", "SOUTH", {}),
    ("BRINE", 2, "KRAKEN", "load", "other", "60", "HOUSTON", {}),
    ("AERIE", 2, "GRIFFIN", "generation", "nuclear", "1250", "SOUTH", {}),
    ("TALON", 4, "GRIFFIN", "generation", "gas", "310", "HOUSTON", {}),
    ("FEATHER", 1, "GRIFFIN", "generation", "gas", "420", "NORTH", {"reliability": "rmr"}),
    ("PERCH", 1, "GRIFFIN", "generation", "gas", "75", "WEST", {"reliability": "mra"}),
    ("RELIC", 1, "GRIFFIN", "generation", "coal", "480", "NORTH", {"service": "mothballed"}),
    ("CASCADE", 2, "GRIFFIN", "generation", "hydro", "28", "LCRA", {}),
    ("BROOK", 1, "GRIFFIN", "generation", "hydro", "12", "LCRA", {"run_of_river": "Y"}),
    ("BEAK", 1, "GRIFFIN", "sotg", "gas", "9", "SOUTH", {}),
    ("GLACIER", 2, "YETI", "controllable_load", "other", "35", "NORTH", {}),
    ("ICICLE", 2, "YETI", "distributed", "gas", "3", "NORTH", {}),
    ("SNOWCAP", 2, "YETI", "storage", "battery", "50", "HOUSTON", {}),
]
EXTRAS = ("reliability", "pricing", "service", "run_of_river")


def build(market: Market) -> None:
    rows = list(_fleet(market))
    market.upload(
        "demo-resources.csv",
        [list(rows[0]), *(list(r.values()) for r in rows)],
        by="registrar",
        at=market.at(-410),
    )
    _requests(market)


def _fleet(market: Market) -> Iterator[dict[str, Any]]:
    for station, units, owner, kind, fuel, capacity, zone, extras in PLANTS:
        is_private = kind in ("self_serve", "isolated", "sotsg")
        for unit in range(1, units + 1):
            yield {
                "resource": f"{station}_{'L' if 'load' in kind else 'G'}{unit}",
                "name": f"{station.title()} {unit}",
                "resource_entity": owner,
                "qse": QSES[owner],
                "tsp": "TDRAGON" if zone in ("HOUSTON", "NORTH") else "",
                "kind": kind,
                "fuel": fuel,
                "capacity_mw": capacity,
                "summer_hsl_mw": Decimal(capacity) * Decimal("0.92") if fuel == "gas" else "",
                "load_zone": f"LZ_{zone}",
                "settlement_point": f"{station}_RN"
                if kind in ("generation", "storage", "sodg", "sotg", "sotsg")
                else "",
                "station": station,
                "effective_from": market.day(-400),
                "private_use_network": f"{station.title()} Works" if is_private else "",
                "puct_registration": f"DEMO-{station}" if is_private else "",
                "isolation_procedure": "A reverse-power relay opens the tie."
                if kind == "isolated"
                else "",
                **{name: extras.get(name, "") for name in EXTRAS},
            }


def _requests(market: Market) -> None:
    registrar = market.users["registrar"]

    def ask(
        owner: str, code: str, days_ago: int, submit: bool = True, **values: Any
    ) -> Registration:
        if "capacity_mw" in values and "kind" in values:
            values["qse"] = market.organisations[QSES[owner]]
            values["load_zone"] = SettlementPoint.objects.get(code="LZ_NORTH")
            values["station"] = code.split("_")[0]
            values["name"] = code.replace("_G", " ").title()
        values |= {"code": code, "capacity_mw": Decimal(values["capacity_mw"])}
        values.setdefault("effective_from", market.day(20))
        return registrations.request(
            values, submit=submit, actor=market.users[owner], now=market.at(-days_ago)
        )

    new = ask(
        "JACKALOPE",
        "MEADOW_G1",
        50,
        kind="generation",
        fuel="solar",
        capacity_mw=120,
        effective_from=market.day(-35),
    )
    registrations.approve(new, actor=registrar, now=market.at(-44))
    returned = ask("JACKALOPE", "HOLLOW_G1", 6, kind="generation", fuel="gas", capacity_mw=950)
    reason = "The interconnection agreement gives 95 MW, not 950 MW. Please correct the capacity."
    registrations.send_back(returned, reason=reason, actor=registrar, now=market.at(-2))
    ask("JACKALOPE", "PRAIRIE_G1", 1, submit=False, kind="storage", fuel="battery", capacity_mw=75)
    ask("UNICORN", "COMET_G1", 4, kind="generation", fuel="wind", capacity_mw=240)
    uprate = ask("GRIFFIN", "TALON_G1", 2, capacity_mw=325)
    question = "Please attach the test report that supports 325 MW."
    registrations.comment(uprate, reason=question, actor=registrar, now=market.at(-1))
    # Its energy is in kWh by mistake, so that the registrar has a warning to look at.
    ask(
        "GRIFFIN",
        "PLUME_G1",
        1,
        kind="storage",
        fuel="battery",
        capacity_mw=40,
        storage_mwh=Decimal(80_000),
    )
    twin = ask("UNICORN", "COMET_G2", 4, kind="generation", fuel="wind", capacity_mw=240)
    reason = "This is the same project as COMET_G1."
    registrations.reject(twin, reason=reason, actor=registrar, now=market.at(-3))
    lifecycle.retire(
        "RELIC_G1",
        effective_from=market.day(120),
        reason="The unit will not return from mothballs.",
        actor=market.users["GRIFFIN"],
        now=market.at(-3),
    )
    ask(
        "KRAKEN",
        "REEF_G1",
        1,
        kind="self_serve",
        fuel="gas",
        capacity_mw=38,
        private_use_network="Reef Works",
        puct_registration="DEMO-REEF",
    )
