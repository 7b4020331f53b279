"""The exposures of 100,000 Day-Ahead bids at 1,000 Settlement Points, beside pandas.

Both start from 30 days of stored prices and from bids in memory. Tieline reads PostgreSQL, whose
CPU time is counted, and pandas reads Parquet. Every cent is checked in Python's own fractions.
"""

import io
import time
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import floor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks import harness
from core import market_time
from day_ahead.rules.percentiles import history_days
from day_ahead.rules.terms import Block, Parameters, Terms
from tieline import memory

BIDS = 100_000
POINTS = 1_000
FILE_BIDS = 5_000
DAY = date(2021, 8, 2)
CODES = np.array([f"NODE_{n}" for n in range(POINTS)])
KINDS = ["energy_bid", "energy_only_offer", "three_part_offer", "ptp_obligation"]
PARAMETERS = Parameters(
    **{"d": 85, "a": 50, "b": 45, "dp": 90, "y": 45, "z": 50, "u": 90, "t": 50, "bd": 90},
    e1=Decimal("0.25"),
    e2=Decimal("0.5"),
    e3=Decimal(1),
)


def generate_prices(folder: Path) -> tuple[np.ndarray, np.ndarray]:
    """Cents by point, day and hour, and for Real-Time by interval too. Both sides store them."""
    from accounts.models import User
    from core.files.models import Upload
    from core.tables.layout import FileContext, Outcome
    from metering.models import Series
    from metering.rules.determinants import DASPP, PRICES
    from metering.services.store import store_day
    from registry.models import SettlementPoint

    dice = np.random.default_rng(17)
    day_ahead = dice.lognormal(8, 0.8, (POINTS, 30, 24)).astype(np.int64) - 1200
    real_time = day_ahead[..., None] + dice.integers(-2000, 2000, (POINTS, 30, 24, 4))
    points = SettlementPoint.objects.bulk_create(
        SettlementPoint(code=code, type="resource_node") for code in CODES
    )
    system = User.objects.system()
    upload = Upload.objects.create(name="prices", actor=system, received_at=market_time.now())
    load = FileContext(upload, system, upload.received_at)
    for kind, cents in ((DASPP, day_ahead), (PRICES["RTSPP"], real_time)):
        series = Series.objects.bulk_create(
            Series(determinant=kind.name, subject=point.code, point=point) for point in points
        )
        for n, day in enumerate(history_days(DAY)):
            matrix = cents[:, n].reshape(POINTS, -1)
            store_day(day, [each.pk for each in series], matrix, load, Outcome(""), kind)
        point, day_number, hour, *_ = np.indices(cents.shape, np.int16).reshape(cents.ndim, -1)
        columns = {"point": point, "day": day_number, "hour": hour, "price": cents.ravel() / 100}
        pd.DataFrame(columns).to_parquet(folder / f"{kind.name}.parquet")
    harness.analyse()
    return day_ahead, real_time.sum(axis=3)


def generate_bids() -> tuple[list[Terms], pd.DataFrame]:
    """The same bids as Tieline's records, and as a row for each block."""
    dice = np.random.default_rng(18)
    bids = pd.DataFrame(
        {
            "bid": np.arange(BIDS),
            "kind": pd.Categorical(dice.choice(KINDS, BIDS)),
            "point": dice.integers(0, POINTS, BIDS),
            "hour": dice.integers(0, 24, BIDS),
            "crr_mw": dice.integers(0, 40, BIDS),
        }
    )
    bids["sink"] = (bids.point + dice.integers(1, POINTS, BIDS)) % POINTS
    sizes = np.where(bids.kind == "ptp_obligation", 1, dice.integers(1, 4, BIDS))
    blocks = bids.loc[bids.index.repeat(sizes)].reset_index(drop=True)
    tenths = dice.integers(1, 2000, len(blocks))
    cents = dice.integers(-2000, 12_000, len(blocks))
    pairs = zip(tenths.tolist(), cents.tolist(), strict=True)
    exact = (Block(Decimal(mw) / 10, Decimal(price) / 100) for mw, price in pairs)
    codes = CODES.tolist()
    terms = [
        Terms(
            bid.kind,
            codes[bid.point],
            bid.hour + 1,
            tuple(next(exact) for _ in range(size)),
            codes[bid.sink],
            Decimal(bid.crr_mw),
        )
        for bid, size in zip(bids.itertuples(), sizes, strict=True)
    ]
    return terms, blocks.assign(mw=tenths / 10, price=cents / 100)


def ours(bids: list[Terms]) -> np.ndarray:
    from day_ahead.rules.exposure import exposures
    from day_ahead.selectors.prices import price_history
    from metering.selectors.snapshot import Snapshot

    return exposures(bids, price_history(bids, DAY, Snapshot.now()), PARAMETERS).cents


def peer(folder: Path, blocks: pd.DataFrame) -> np.ndarray:
    """Grouped quantiles and whole-column arithmetic, with no `apply` and no loop over rows."""
    place = ["point", "hour"]
    day_ahead = pd.read_parquet(folder / "DASPP.parquet").set_index([*place, "day"]).price
    real_time = pd.read_parquet(folder / "RTSPP.parquet").groupby([*place, "day"]).price.mean()
    ranks = day_ahead.groupby(place).quantile(np.array([0.45, 0.5, 0.85])).unstack()
    ranks.columns = ["p45", "p50", "p85"]
    wide = real_time.unstack()
    ranks["pdp"] = _positive_percentile(wide - day_ahead.unstack())
    rows = blocks.join(ranks, on=place)
    paths = rows[rows.kind == "ptp_obligation"]
    at_source = wide.reindex(pd.MultiIndex.from_frame(paths[place])).set_axis(paths.index)
    at_sink = wide.reindex(pd.MultiIndex.from_frame(paths[["sink", "hour"]])).set_axis(paths.index)
    pu = _positive_percentile(at_source - at_sink).reindex(rows.index)
    lesser = np.minimum(rows.p85, rows.price)
    revenue = rows.p45.where(rows.p45 < 0, rows.p45 * 0.5).where(rows.price <= rows.p50, 0)
    uncovered = rows.mw - 0.9 * np.minimum(rows.mw, rows.crr_mw)
    amounts = [
        rows.mw * (lesser + 0.25 * (rows.price - lesser)).clip(lower=0).where(rows.price > 0, 0),
        rows.mw * (rows.pdp - revenue),
        (-rows.mw * rows.p50).where(rows.price <= rows.p45, 0),
        rows.mw * pu + rows.price.clip(lower=0) * uncovered,
    ]
    rows["amount"] = np.select([rows.kind == kind for kind in KINDS], amounts)
    by_bid = rows.groupby("bid").agg(
        kind=("kind", "first"), worst=("amount", "max"), total=("amount", "sum")
    )
    dollars = by_bid.worst.where(by_bid.kind == "energy_bid", by_bid.total).to_numpy()
    return (np.sign(dollars) * np.floor(np.abs(dollars) * 100 + 0.5)).astype(np.int64)


def _positive_percentile(wide: pd.DataFrame) -> pd.Series:
    """A grouped quantile is many times faster than `quantile(axis=1)` where there are gaps."""
    values = wide.to_numpy()
    row, column = np.nonzero(values > 1e-9)
    found = pd.Series(values[row, column]).groupby(row).quantile(0.9)
    return found.reindex(range(len(wide)), fill_value=0).set_axis(wide.index)


def in_fractions(bids: list[Terms], day_ahead: np.ndarray, real_time: np.ndarray) -> list[int]:
    """The tests' own formulas, which share no code with Tieline."""
    from tests.reference import credit as reference

    @cache
    def price(point: int, hour: int, rank: int) -> Fraction:
        return reference.percentile(day_ahead[point, :, hour].tolist(), rank) / 100

    def above_zero(quarter_cents: np.ndarray) -> Fraction:
        return reference.percentile(quarter_cents[quarter_cents > 0].tolist() or [0], 90) / 400

    def exposure(bid: Terms) -> Fraction:
        point = int(bid.subject.removeprefix("NODE_"))
        hour = bid.hour_ending - 1
        blocks = [(Fraction(block.mw), Fraction(block.price)) for block in bid.blocks]
        if bid.kind == "energy_bid":
            return reference.energy_bid(blocks, pd=price(point, hour, 85), e1=Fraction(1, 4))
        if bid.kind == "ptp_obligation":
            sink = int(bid.sink.removeprefix("NODE_"))
            pu = above_zero(real_time[point, :, hour] - real_time[sink, :, hour])
            return reference.ptp_obligation(*blocks[0], pu=pu, crr_mw=Fraction(bid.crr_mw))
        p45 = price(point, hour, 45)
        p50 = price(point, hour, 50)
        if bid.kind == "three_part_offer":
            return reference.three_part_offer(blocks, py=p45, pz=p50)
        pdp = above_zero(real_time[point, :, hour] - 4 * day_ahead[point, :, hour])
        return reference.energy_only_offer(blocks, pa=p50, pb=p45, pdp=pdp, e2=Fraction(1, 2))

    return [floor(reference.cents(exposure(bid)) * 100) for bid in bids]


def cpu_seconds(call: Callable[[], object], times: int = 3) -> float:
    """The least of several runs, in this process and its PostgreSQL backend together."""
    from django.db import connection

    backend = psutil.Process(connection.connection.info.backend_pid)

    def spent() -> float:
        database = backend.cpu_times()
        return time.process_time() + database.user + database.system

    runs = []
    for _ in range(times):
        start = spent()
        call()
        runs.append(spent() - start)
    return min(runs)


def file_seconds(bids: list[Terms]) -> float:
    """A QSE's file, from its upload to its stored decisions."""
    from accounts.services import organisations, users
    from core.access import OrganisationKind, Role
    from core.files import services as files
    from core.jobs.services import run_and_wait
    from day_ahead.models import Bid
    from day_ahead.services.counter_parties import save_counter_party

    qse = organisations.ensure_organisation("QBENCH", OrganisationKind.QSE)
    user = users.create_user(
        organisation=qse, role=Role.SUBMITTER, name="Desk", email="q@b.example"
    )
    now = market_time.day_start(market_time.add_days(DAY, -1))
    party = {"code": "BENCH", "name": "Bench", "qses": [qse.code], "credit_limit": Decimal(10**7)}
    save_counter_party(None, party, actor=type(user).objects.system(), now=now)
    lines = ["reference,kind,operating_day,hour_ending,settlement_point,sink,mw,price"]
    for n, bid in enumerate(bids):
        sink = bid.sink if bid.kind == "ptp_obligation" else ""
        start = f"B{n},{bid.kind},{DAY},{bid.hour_ending},{bid.subject},{sink}"
        lines += [f"{start},{block.mw},{block.price}" for block in bid.blocks]

    def load() -> None:
        file = io.BytesIO("\n".join(lines).encode())
        list(run_and_wait([files.receive(file, name="bids.csv", actor=user, now=now).job]))

    seconds = cpu_seconds(load, times=1)
    assert Bid.objects.count() == len(bids)
    return seconds


def main() -> None:
    memory.tune()  # As in every process of Tieline's. pandas gains from it too.
    with harness.installation() as folder:
        day_ahead, real_time = generate_prices(folder)
        bids, blocks = generate_bids()
        our_seconds = cpu_seconds(lambda: ours(bids))
        their_seconds = cpu_seconds(lambda: peer(folder, blocks))
        print(f"Tieline takes {our_seconds / their_seconds:.2f} times pandas.\n", flush=True)
        exact = np.array(in_fractions(bids, day_ahead, real_time))
        our_errors = np.abs(ours(bids) - exact)
        their_errors = np.abs(peer(folder, blocks) - exact)
        harness.table(
            ["", "CPU seconds", "Bids on the wrong cent"],
            [
                ["Tieline, from PostgreSQL", our_seconds, np.count_nonzero(our_errors)],
                ["pandas, from Parquet", their_seconds, np.count_nonzero(their_errors)],
            ],
        )
        assert not our_errors.any()
        # Floats can also put a price on the wrong side of a percentile, and be dollars off.
        assert np.count_nonzero(their_errors > 1) < BIDS / 1000
        filed = [bid for bid in bids if bid.kind != "three_part_offer"][:FILE_BIDS]
        print(f"A file of {FILE_BIDS:,} bids is decided in {file_seconds(filed):.1f} CPU seconds.")


if __name__ == "__main__":
    main()
