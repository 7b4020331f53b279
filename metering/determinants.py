"""The kinds of interval data, by their Protocol names."""

from dataclasses import dataclass
from datetime import date

from core import market_time

PRICE_PLACES = 2
QUANTITY_PLACES = 6
MOST_PRICE = 100_000
MOST_QUANTITY = 1_000_000

ON_LINE = (
    *("ON", "ONRUC", "ONREG", "ONDSR", "ONOS", "ONOSREG", "ONDSRREG", "ONTEST", "ONEMR", "ONRR"),
    *("ONECRS", "ONOPTOUT", "OFFQS", "ONSC", "ONHOLD", "STARTUP", "SHUTDOWN"),
)
OFF_LINE = ("OUT", "OFF", "OFFNS", "EMR", "EMRSWGR")
LOAD_STATUSES = ("ONRGL", "ONCLR", "ONRL", "ONECL", "ONL", "OUTL")
# A Resource Status is stored as its place in this list, so new ones go only at the end.
STATUSES = (*ON_LINE, *OFF_LINE, *LOAD_STATUSES, "FRRSUP", "FRRSDN", "ONFFRRRS", "ONFFRRRSL")


def status_codes(*names: str) -> list[int]:
    return [STATUSES.index(name) for name in names]


@dataclass(frozen=True)
class Determinant:
    """With `fields`, a stored day holds all of the first field's values, then the second's."""

    name: str
    unit: str
    places: int = QUANTITY_PLACES
    may_be_negative: bool = False
    seconds: int = 900
    fields: tuple[str, ...] = ()

    def slots(self, day: date) -> int:
        return market_time.interval_count(day) * 900 // self.seconds

    def width(self, day: date) -> int:
        return self.slots(day) * max(1, len(self.fields))


def _named(*kinds: Determinant) -> dict[str, Determinant]:
    return {kind.name: kind for kind in kinds}


PRICES = _named(
    *(
        Determinant(name, "$/MWh", PRICE_PLACES, may_be_negative=True)
        for name in ("RTSPP", "RTSPPEW")
    )
)
RTMG = Determinant("RTMG", "MWh", may_be_negative=True)
# A retail meter's two channels.
SURPLUS, CONSUMPTION = Determinant("SURPLUS", "kWh"), Determinant("CONSUMPTION", "kWh")
COP = Determinant(
    "COP",
    "MW",
    seconds=3600,
    fields=(
        "status",
        "hsl",
        "lsl",
        "hel",
        "lel",
        "reg_up",
        "reg_down",
        "rrs_pfr",
        "rrs_ffr",
        "rrs_ufr",
        "non_spin",
        "ecrs",
    ),
)
LOAD_FORECAST = Determinant(
    "LOAD_FORECAST", "MW", seconds=3600, fields=("system", "north", "south", "west", "houston")
)
# Held per QSE and Settlement Point.
QSE_QUANTITIES = _named(
    *(Determinant(name, "MW") for name in ("SSSK", "DAEP", "RTQQEP", "SSSR", "DAES", "RTQQES")),
    Determinant("RTAML", "MWh", may_be_negative=True),
    Determinant("RTAMLESRNW", "MWh"),
    *(Determinant(name, "MW") for name in ("RTDCIMP", "RTDCEXP")),
)
PUBLIC = PRICES | _named(LOAD_FORECAST)
DETERMINANTS = PUBLIC | _named(RTMG, SURPLUS, CONSUMPTION, COP) | QSE_QUANTITIES
