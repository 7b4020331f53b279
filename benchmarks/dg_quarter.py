"""The quarterly DG report for 200,000 sites, 5,000 of them with a quarter of meter data.

Tieline runs in a Celery worker, from stored data to posted reports. The peer is pandas on Parquet
files of the same data, and the two must agree.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks import harness

SITES = 200_000
METERED = 5_000
QUARTER = "2026Q3"
ZONES = ["LZ_HOUSTON", "LZ_NORTH", "LZ_SOUTH", "LZ_WEST"]


def generate(folder: Path) -> harness.Measure:
    from accounts.models import User
    from core import market_time
    from core.files.models import Upload
    from core.tables.layout import FileContext, Outcome
    from metering.models import Series
    from metering.services.store import store_day

    dice = np.random.default_rng(3)
    sites = pd.DataFrame(
        {
            "site": [f"S{n}" for n in range(SITES)],
            "provider": dice.choice([f"DSP{n}" for n in range(5)], SITES),
            "load_zone": dice.choice(ZONES, SITES),
            "capacity_kw": np.minimum(dice.lognormal(2, 1.1, SITES) + 1, 9000).round(1),
            "fuel": "solar",
            "in_service": "2025-01-01",
            "meter": [f"M{n}" if n < METERED else "" for n in range(SITES)],
        }
    )
    sites.to_csv(folder / "sites.csv", index=False)
    sites.to_parquet(folder / "sites.parquet")
    ingest = harness.run(harness.TIELINE, "ingest", folder / "sites.csv")

    meters = Series.objects.bulk_create(
        Series(determinant="SURPLUS", subject=f"M{n}") for n in range(METERED)
    )
    load = FileContext(Upload.objects.get(), User.objects.system(), market_time.now())
    ceiling_wh = sites.capacity_kw[:METERED].to_numpy() * 250 * dice.uniform(0.5, 1.02, METERED)
    quarter = market_time.Quarter.parse(QUARTER)
    with pq.ParquetWriter(
        folder / "meters.parquet", pa.schema({"n": pa.int32(), "wh": pa.int64()})
    ) as file:
        for day in market_time.days(quarter.first_day, quarter.last_day):
            wh = (dice.random((METERED, 96)) * ceiling_wh[:, None]).astype(np.int64)
            store_day(day, [each.pk for each in meters], wh * 1000, load, Outcome(""))
            file.write_table(
                pa.table({"n": np.arange(METERED, dtype=np.int32).repeat(96), "wh": wh.ravel()})
            )
    harness.analyse()
    return ingest


def peer(folder: Path) -> None:
    sites = pd.read_parquet(folder / "sites.parquet")
    peak_kw = pd.read_parquet(folder / "meters.parquet").groupby("n").wh.max() * 4 / 1000
    exceeding = peak_kw > np.minimum(sites.capacity_kw[peak_kw.index], 1000)
    counted = sites[sites.capacity_kw <= 1000].groupby("load_zone").capacity_kw.sum()
    (folder / "peer.txt").write_text(f"{exceeding.sum()} {counted.sum():.1f}")


def main() -> None:
    with harness.installation() as folder:
        from accounts.models import User
        from core import market_time
        from reports.models import Posting
        from reports.services import dg_quarters

        with harness.serving(folder) as (_, server):
            from core.jobs.models import Job

            # Beat would otherwise begin the report while its data is still being generated.
            system = User.objects.system()
            now = market_time.now()
            due = market_time.Quarter.of(market_time.today()).shifted(-1)
            Job.objects.create(
                key=f"dg-quarter {due}",
                status="succeeded",
                actor=system,
                created_at=now,
                published_at=now,
            )
            ingest = generate(folder)
            with harness.measured(server) as ours:
                dg_quarters.produce(
                    quarter=market_time.Quarter.parse(QUARTER), actor=system, now=now
                )
                harness.wait_for_jobs("dg_quarter")
        theirs = harness.run(sys.executable, "-m", "benchmarks.dg_quarter", folder)
        exceeding = len(Posting.objects.get(organisation__code="ERCOT").tables[1].rows)
        total = sum(row[2] for row in Posting.objects.get(kind="dg-quarter").tables[0].rows)
        assert (folder / "peer.txt").read_text() == f"{exceeding} {total:.1f}"
        harness.table(
            ["", "Seconds", "Peak MB"],
            [
                ["Tieline, stored data to posted reports", ours.seconds, round(ours.megabytes)],
                ["pandas, Parquet to the same figures", theirs.seconds, round(theirs.megabytes)],
                ["Tieline, loading the sites file", ingest.seconds, round(ingest.megabytes)],
            ],
        )
        print(f"Both find {exceeding} sites that export too much, and {total:,} kW unregistered.")


if __name__ == "__main__":
    peer(Path(sys.argv[1])) if sys.argv[1:] else main()
