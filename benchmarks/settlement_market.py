"""An ERCOT-sized market from a seed: CSV files for Tieline, and the same data as Parquet.

The Parquet is as a careful analyst would keep it: integer keys, seconds and intervals counted
from the first midnight, only the columns that the charges need, and each day sorted by subject.
"""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

RESOURCES = 1250
NODES = 830
QSES = 300
INTERVALS = 96
DAY = 86_400
# No clock change for five months, and too long ago for the scheduler to settle it unasked.
FIRST_DAY = date(2025, 6, 1)
ZONES = [f"LZ_{z}" for z in ("HOUSTON", "NORTH", "SOUTH", "WEST", "AEN", "CPS", "LCRA", "RAYBN")]
POINTS = [f"NODE_{n:03}" for n in range(NODES)] + ZONES
UNIT_CODES = [f"UNIT_{n:04}" for n in range(RESOURCES)]
QSE_CODES = [f"QSE{n:03}" for n in range(QSES)]
FUELS = {"gas": 0.5, "coal": 0.04, "hydro": 0.03, "wind": 0.28, "solar": 0.15}
# Each QSE is in two Load Zones. These are the shares of those positions that have each quantity.
QUANTITIES = {
    "RTAML": 1,
    "DAEP": 0.5,
    "DAES": 0.15,
    "RTQQEP": 0.2,
    "RTQQES": 0.15,
    "SSSK": 0.05,
    "SSSR": 0.05,
}
STATUSES = ["ON", "ONREG", "OFF", "OUT", "STARTUP", "ONTEST"]
CURVES = {"SCED1 Curve": 35, "SCED2 Curve": 35, "Submitted TPO": 10}
USED_POINTS = 6
LIMITS_AND_COSTS = [
    *("Output Schedule", "HASL", "LASL", "LDL", "Ramp Rate Up", "Ramp Rate Down", "Min Gen Cost"),
    *(f"Start Up {state} Offer" for state in ("Cold", "Hot", "Inter")),
]
SERVICES = ["REGUP", "REGDN", "RRS", "RRSFFR", "RRSUFR", "NSRS", "ECRS", "ECRSSD"]
EXTRA_RUNS = 5
FREQUENCY_SECONDS = 4


def _named(column: str, names: list[str]) -> pl.Expr:
    return pl.lit(pl.Series(names)).gather(pl.col(column))


def _stamps(day: date, seconds: np.ndarray, form: str) -> pl.Series:
    return pl.Series(np.datetime64(day, "ms") + seconds * 1000).dt.strftime(form)


def _grid(key: str, ids: np.ndarray, number: int) -> dict[str, np.ndarray]:
    intervals = number * INTERVALS + np.arange(INTERVALS, dtype=np.int32)
    return {key: ids.astype(np.int16).repeat(INTERVALS), "slot": np.tile(intervals, len(ids))}


HOUR = pl.col("slot") % INTERVALS // 4 + 1
QUARTER = pl.col("slot") % 4 + 1


class Market:
    def __init__(self, folder: Path, *, is_trimmed: bool = False) -> None:
        """Trimmed SCED files have little more than the columns that Tieline reads."""
        self.folder = folder
        self.is_trimmed = is_trimmed
        self.dice = np.random.default_rng(5)
        dice = self.dice
        self.fuel = dice.choice(list(FUELS), RESOURCES, p=list(FUELS.values()))
        self.is_irr = np.isin(self.fuel, ["wind", "solar"])
        self.capacity = np.clip(dice.lognormal(4.6, 0.8, RESOURCES), 12, 1300).round(1)
        self.qse = np.arange(QSES).repeat(2)
        self.zone = NODES + dice.random((QSES, len(ZONES))).argsort(axis=1)[:, :2].ravel()
        self.peak_mw = dice.lognormal(3.5, 1.4, 2 * QSES)
        self.holders = {
            name: np.flatnonzero(dice.random(2 * QSES) < share)
            for name, share in QUANTITIES.items()
        }

    def path(self, table: str, day: date, suffix: str) -> Path:
        (self.folder / suffix / table).mkdir(parents=True, exist_ok=True)
        return self.folder / suffix / table / f"{table}_{day}.{suffix}"

    def write_resources(self) -> Path:
        number = np.arange(RESOURCES, dtype=np.int16)
        units = pl.DataFrame(
            {
                "resource": number,
                "qse": number % QSES,
                "point": number % NODES,
                "is_irr": self.is_irr,
                "is_rmr": (self.fuel == "gas") & (number % 100 == 0),
            }
        )
        units.write_parquet(self.path("resources", FIRST_DAY, "parquet"))
        units.select(
            resource=_named("resource", UNIT_CODES),
            resource_entity=pl.format("OWNER{}", "qse"),
            qse=_named("qse", QSE_CODES),
            kind=pl.lit("generation"),
            fuel=pl.Series(self.fuel),
            capacity_mw=pl.Series(self.capacity),
            load_zone=pl.Series(self.dice.choice(ZONES, RESOURCES)),
            settlement_point=_named("point", POINTS),
            reliability=pl.when("is_rmr").then(pl.lit("rmr")),
        ).write_csv(path := self.path("resources", FIRST_DAY, "csv"))
        return path

    def write_day(self, number: int) -> list[Path]:
        day = FIRST_DAY + timedelta(number)
        writers = (self._prices, self._sced, self._quantities, self._frequency)
        return [write(day, number) for write in writers]

    def _sced(self, day: date, number: int) -> Path:
        """Runs fall some seconds after each five minutes, and a few more fall in between."""
        dice = self.dice
        regular = np.arange(0, DAY, 300)
        extra = dice.choice(regular, EXTRA_RUNS, replace=False) + dice.integers(60, 240, EXTRA_RUNS)
        seconds = np.sort(np.append(regular + dice.integers(8, 30, len(regular)), extra))
        shape = (len(seconds), RESOURCES)
        is_irr = self.is_irr

        def in_spells(values: np.ndarray) -> np.ndarray:
            return values[(seconds[:, None] // 7200), np.arange(RESOURCES)]

        odds = [0.7, 0.12, 0.11, 0.05, 0.01, 0.01]
        status = in_spells(dice.choice(len(STATUSES), (12, RESOURCES), p=odds))
        is_running = ~np.isin(status, [STATUSES.index("OFF"), STATUSES.index("OUT")])
        drift = dice.uniform(0.4, 0.8, RESOURCES) + dice.normal(0, 0.015, shape).cumsum(axis=0)
        base = (np.clip(drift, 0.15, 0.95) * self.capacity * is_running).round(2)
        is_free = is_irr & in_spells(dice.random((12, RESOURCES)) < 0.7)
        hdl = np.where(is_free, base, base + 0.05 * self.capacity).round(2)
        is_regulating = (status == STATUSES.index("ONREG")) & ~is_irr
        regulation = np.where(is_regulating, dice.normal(0, 0.01, shape) * self.capacity, 0)
        error = in_spells(dice.standard_t(3, (12, RESOURCES))) * 0.04 + dice.normal(0, 0.02, shape)
        output = (base + regulation) * np.clip(1 + error, 0, 1.5)
        runs = pl.DataFrame(
            {
                "resource": np.tile(np.arange(RESOURCES, dtype=np.int16), len(seconds)),
                "second": (seconds + number * DAY).astype(np.int32).repeat(RESOURCES),
                "status": pl.Series(STATUSES, dtype=pl.Enum(STATUSES)).gather(status.ravel()),
                "base_point": base.ravel(),
                "output": output.round(2).ravel(),
                "hdl": hdl.ravel(),
                "regulation": regulation.round(2).ravel(),
            }
        )
        runs.sort("resource", "second").write_parquet(self.path("sced", day, "parquet"))
        stamps = _stamps(day, seconds, "%m/%d/%Y %H:%M:%S")
        hsl = np.tile(self.capacity, len(seconds))
        columns = {
            "SCED Time Stamp": stamps.gather(np.arange(len(seconds)).repeat(RESOURCES)),
            "Repeated Hour Flag": pl.lit("N"),
            "QSE": pl.Series(QSE_CODES).gather(runs["resource"] % QSES),
            "Resource Name": _named("resource", UNIT_CODES),
            "Resource Type": pl.Series(self.fuel).str.to_uppercase().gather(runs["resource"]),
            "HSL": pl.Series(hsl),
            "HDL": "hdl",
            "LSL": pl.Series((hsl * 0.15).round(1)),
            "Telemetered Resource Status": "status",
            "Base Point": "base_point",
            "Telemetered Net Output ": "output",
            "Regulation Instruction": "regulation",
        }
        runs.select(**columns, **({} if self.is_trimmed else self._offers())).write_csv(
            path := self.path("sced", day, "csv"), quote_style="always"
        )
        return path

    def _offers(self) -> dict[str, pl.Expr]:
        """The rest of ERCOT's 190 columns. Most are offer curves, and most points are unused."""

        def each(values: np.ndarray) -> pl.Expr:
            return pl.lit(pl.Series(values.round(2)).cast(pl.String)).gather(pl.col("resource"))

        columns = {name: each(self.capacity * 0.2) for name in LIMITS_AND_COSTS}
        columns |= {f"Ancillary Service {name}": pl.lit("0") for name in SERVICES}
        for curve, points in CURVES.items():
            for n in range(1, points + 1):
                mw = self.capacity * n / USED_POINTS
                price = 15 + n * self.capacity % 7 + 7 * n
                for part, values in (("MW", mw), ("Price", price)):
                    columns[f"{curve}-{part}{n}"] = (
                        each(values) if n <= USED_POINTS else pl.lit("0")
                    )
        return columns

    def _prices(self, day: date, number: int) -> Path:
        dice = self.dice
        system = dice.lognormal(3.3, 0.5, INTERVALS) * dice.choice(
            [1, 40], INTERVALS, p=[0.99, 0.01]
        )
        rtspp = (system + dice.standard_t(3, (len(POINTS), INTERVALS)) * 9).clip(-251, 5000).ravel()
        prices = pl.DataFrame(
            _grid("point", np.arange(len(POINTS)), number)
            | {
                "rtspp": rtspp.round(2),
                "rtsppew": (rtspp + dice.normal(0, 0.1, len(rtspp))).round(2),
            }
        ).with_columns(rtsppew=pl.when(pl.col("point") >= NODES).then("rtsppew"))
        prices.write_parquet(self.path("prices", day, "parquet"))
        kind = pl.when(pl.col("point") < NODES).then(pl.lit("RN")).otherwise(pl.lit("LZ"))
        weighted = prices.drop_nulls().with_columns(kind=pl.lit("LZEW"), rtspp="rtsppew")
        pl.concat([prices.with_columns(kind=kind), weighted]).sort("slot", "point", "kind").select(
            DeliveryDate=pl.lit(f"{day:%m/%d/%Y}"),
            DeliveryHour=HOUR,
            DeliveryInterval=QUARTER,
            SettlementPointName=_named("point", POINTS),
            SettlementPointType="kind",
            SettlementPointPrice="rtspp",
            DSTFlag=pl.lit("N"),
        ).write_csv(path := self.path("prices", day, "csv"))
        return path

    def _quantities(self, day: date, number: int) -> Path:
        """Load is MWh to six places. A schedule is MW to one place, held for an hour."""
        parts = []
        for name, held in self.holders.items():
            mw = self.peak_mw[held, None] * self.dice.uniform(0.5, 1, (len(held), INTERVALS))
            values = (mw / 4).round(6) if name == "RTAML" else mw[:, ::4].round(1).repeat(4, axis=1)
            keys = _grid("qse", self.qse[held], number) | _grid("point", self.zone[held], number)
            parts.append(
                pl.DataFrame(keys | {"value": values.ravel()}).with_columns(
                    determinant=pl.lit(name, pl.Enum(list(QUANTITIES)))
                )
            )
        quantities = pl.concat(parts)
        quantities.write_parquet(self.path("quantities", day, "parquet"))
        quantities.select(
            "determinant",
            qse=_named("qse", QSE_CODES),
            settlement_point=_named("point", POINTS),
            delivery_date=pl.lit(day),
            delivery_hour=HOUR,
            delivery_interval=QUARTER,
            repeated_hour=pl.lit("N"),
            value="value",
        ).write_csv(path := self.path("quantities", day, "csv"))
        return path

    def _frequency(self, day: date, number: int) -> Path:
        seconds = np.arange(0, DAY, FREQUENCY_SECONDS, dtype=np.int32)
        hz = self.dice.normal(60, 0.0135, len(seconds)).round(3)
        samples = pl.DataFrame({"second": seconds + number * DAY, "hz": hz})
        samples.write_parquet(self.path("frequency", day, "parquet"))
        samples.select(
            timestamp=_stamps(day, seconds, "%Y-%m-%dT%H:%M:%S"), frequency_hz="hz"
        ).write_csv(path := self.path("frequency", day, "csv"))
        return path
