"""The kinds of interval data, by their Protocol names."""

from dataclasses import dataclass

PRICE_PLACES = 2
QUANTITY_PLACES = 6
MOST_PRICE = 100_000
MOST_QUANTITY = 1_000_000


@dataclass(frozen=True)
class Determinant:
    name: str
    unit: str
    places: int = QUANTITY_PLACES
    may_be_negative: bool = False


PRICES = {
    name: Determinant(name, "$/MWh", PRICE_PLACES, may_be_negative=True)
    for name in ("RTSPP", "RTSPPEW")
}
RTMG = Determinant("RTMG", "MWh", may_be_negative=True)
# Held per QSE and Settlement Point.
QSE_QUANTITIES = {
    each.name: each
    for each in (
        *(Determinant(name, "MW") for name in ("SSSK", "DAEP", "RTQQEP", "SSSR", "DAES", "RTQQES")),
        Determinant("RTAML", "MWh", may_be_negative=True),
        Determinant("RTAMLESRNW", "MWh"),
    )
}
# A retail meter's two channels.
SURPLUS, CONSUMPTION = Determinant("SURPLUS", "kWh"), Determinant("CONSUMPTION", "kWh")
DETERMINANTS = PRICES | {each.name: each for each in (RTMG, SURPLUS, CONSUMPTION)} | QSE_QUANTITIES
