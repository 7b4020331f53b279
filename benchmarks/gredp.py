"""Scores a day of 4-second telemetry for 1,250 Resources through Celery, beside pandas.

Run with `make benchmark NAME=gredp`. Both start from stored samples and end with stored scores.
"""

import io
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import harness

DAY = date(2026, 1, 20)
RESOURCES = 1250
TICKS = 21_600
RUNS = 288


def generate(folder: Path) -> None:
    """Tieline's samples are packed by its loader's own function, without a 27-million-row CSV."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    from accounts.models import User
    from core import market_time
    from core.files import services as files
    from core.files.models import Upload
    from core.jobs.services import run_and_wait
    from operations.models import TelemetryDay
    from operations.telemetry import store
    from registry.models import Resource

    def load(frame: pd.DataFrame) -> Upload:
        file = io.BytesIO(frame.to_csv(index=False).encode())
        upload = files.receive(
            file, name="file.csv", actor=User.objects.system(), now=market_time.now()
        )
        assert upload.job
        [job] = run_and_wait([upload.job])
        assert job.status == "succeeded", job.message
        return upload

    def stamps(seconds: np.ndarray) -> np.ndarray:
        return (np.datetime64(DAY) + seconds.astype("timedelta64[s]")).astype(str)

    dice = np.random.default_rng(691)
    seconds = np.arange(TICKS) * 4
    codes = [f"UNIT_{n:04}" for n in range(RESOURCES)]
    owners = {"resource_entity": "OWNER", "qse": [f"Q{n % 300}" for n in range(RESOURCES)]}
    load(
        pd.DataFrame(
            {
                "resource": codes,
                **owners,
                "kind": "generation",
                "fuel": "gas",
                "capacity_mw": 400,
                "load_zone": "LZ_NORTH",
            }
        )
    )
    hz = (60 + dice.normal(0, 0.02, TICKS)).round(3)
    upload = load(pd.DataFrame({"timestamp": stamps(seconds), "frequency_hz": hz}))
    times = np.arange(RUNS) * 300 + np.append(0, dice.integers(5, 40, RUNS - 1))
    levels = (200 + dice.normal(0, 3, (RESOURCES, RUNS)).cumsum(axis=1)).clip(80, 380).round(1)
    runs = {
        "SCED Time Stamp": np.tile(stamps(times), RESOURCES),
        "Resource Name": np.repeat(codes, RUNS),
        "Base Point": levels.ravel(),
    }
    load(
        pd.DataFrame(
            runs | {"Telemetered Resource Status": "ON", "Telemetered Net Output": 0, "HSL": 400}
        )
    )
    np.savez(folder / "runs.npz", times=times, levels=levels, hz=hz)

    ids = dict(Resource.objects.values_list("code", "id"))
    writer = None
    for n, code in enumerate(codes):
        points = {
            "net_mw": (np.interp(seconds, times, levels[n]) + dice.normal(0, 4, TICKS)).round(2),
            "regulation_mw": dice.normal(0, 2, TICKS).round(2) * (n % 10 == 0),
            "hsl": np.repeat(dice.integers(380, 400, 24), TICKS // 24).astype(float),
            "lsl": np.full(TICKS, 60.0),
            "status": np.zeros(TICKS, np.int8),
        }
        rows = []
        for point, values in points.items():
            packed, count, _ = store.merged(
                None, seconds, np.rint(values * 1e6).astype(np.int64), 4 * TICKS
            )
            rows.append(
                TelemetryDay(
                    resource_id=ids[code],
                    operating_day=DAY,
                    point=point,
                    packed=packed,
                    samples=count,
                    last_at=market_time.day_end(DAY),
                    upload=upload,
                )
            )
        TelemetryDay.objects.bulk_create(rows)
        table = pa.table(
            {"resource": np.full(TICKS, n, np.int16), "second": seconds.astype(np.int32), **points}
        )
        writer = writer or pq.ParquetWriter(folder / "telemetry.parquet", table.schema)
        writer.write_table(table)
    assert writer
    writer.close()


def with_pandas(folder: Path) -> None:
    frame = pd.read_parquet(folder / "telemetry.parquet")
    runs = np.load(folder / "runs.npz")
    times = runs["times"]
    levels = runs["levels"]
    deviation = runs["hz"] - 60
    initial = levels.copy()
    for n in range(1, RUNS):
        reached = min(times[n] // 4 * 4 - times[n - 1], 300) / 300
        initial[:, n] = initial[:, n - 1] + (levels[:, n - 1] - initial[:, n - 1]) * reached
    seconds = np.arange(TICKS) * 4
    run = np.searchsorted(times, seconds, "right") - 1
    ramped = initial[:, run] + (levels - initial)[:, run] * (
        np.minimum(seconds - times[run], 300) / 300
    )
    share = -(deviation - deviation.clip(-0.017, 0.017)) / (3 - 0.017)
    tick = frame["second"].to_numpy() // 4
    frame["abp"], frame["aepfr"] = (
        ramped[frame["resource"].to_numpy(), tick],
        frame["hsl"] * share[tick],
    )
    frame["key"] = frame["resource"].astype(np.int32) * RUNS + tick // 75
    groups = frame.groupby("key", sort=False)
    means = groups[["net_mw", "regulation_mw", "lsl", "abp", "aepfr"]].mean()
    delivered = means["net_mw"] - means["aepfr"]
    instructed = means["abp"] + means["regulation_mw"]
    excluded = (
        (groups["status"].max() > 0)
        | (groups["net_mw"].count() < 75)
        | (means["abp"] < means["lsl"])
    )
    scores = {
        "percent": (delivered / instructed - 1).abs() * 100,
        "mw": (delivered - instructed).abs(),
        "excluded": excluded,
    }
    pd.DataFrame(scores).to_parquet(folder / "scores.parquet")


def main() -> None:
    with harness.installation() as folder:
        from accounts.models import User
        from core import market_time
        from operations.selectors import scores
        from operations.services import scores as score_services

        generate(folder)
        harness.analyse()
        with harness.serving(folder, workers=1) as (_, server):
            harness.wait_for_start_up()
            ours = []
            for _ in range(3):
                with harness.measured(server) as measure:
                    score_services.queue(DAY, now=market_time.now())
                    harness.wait_for_jobs("score_day")
                ours.append(measure)
        theirs = [harness.run(sys.executable, "-m", "benchmarks.gredp", folder) for _ in range(3)]
        found = np.concatenate(
            [np.abs(each.scores.excess) for each in scores.scores_for(User.objects.system(), DAY)]
        )
        apart = np.abs(found - pd.read_parquet(folder / "scores.parquet")["mw"].to_numpy()).max()
        rows = [
            [
                name,
                sorted(each.seconds for each in runs)[1],
                round(max(each.megabytes for each in runs)),
            ]
            for name, runs in (("Tieline, one worker", ours), ("pandas", theirs))
        ]
        harness.table(["Scoring a day", "Seconds, median of 3", "Peak MB"], rows)
        print(f"{len(found):,} scores, which differ by at most {apart:.7f} MW.")


if __name__ == "__main__":
    with_pandas(Path(sys.argv[1])) if sys.argv[1:] else main()
