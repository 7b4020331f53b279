"""What the benchmarks share: a throwaway installation, timing, and peak memory."""

import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import psutil

TIELINE = str(Path(sys.executable).with_name("tieline"))


@dataclass
class Measure:
    seconds: float = 0.0
    megabytes: float = 0.0


@contextmanager
def installation() -> Iterator[Path]:
    """An empty home with its database running and Django set up. Yields a scratch folder."""
    folder = Path(tempfile.mkdtemp(prefix="tieline-benchmark-"))
    os.environ |= {
        "TIELINE_HOME": str(folder / "home"),
        "DJANGO_SETTINGS_MODULE": "tieline.settings",
    }
    for outside in ("DATABASE_URL", "BROKER_URL"):
        os.environ.pop(outside, None)
    import django

    django.setup()
    from tieline import database

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    try:
        with database.running():
            database.migrate()
            yield folder
    finally:
        shutil.rmtree(folder)


@contextmanager
def serving(folder: Path, workers: int = 2) -> Iterator[tuple[str, psutil.Process]]:
    """`tieline serve` on loopback, with its address and its process."""
    log = folder / "serve.log"
    with log.open("w") as output:
        command = [TIELINE, "serve", "--port", "0", "--workers", str(workers)]
        server = subprocess.Popen(command, stdout=output, stderr=output)
    try:
        while "running at " not in log.read_text():
            if server.poll() is not None:
                raise RuntimeError(log.read_text())
            time.sleep(0.1)
        yield log.read_text().split("running at ")[1].split("/ ")[0], psutil.Process(server.pid)
    finally:
        server.terminate()
        server.wait()


@contextmanager
def measured(watched: psutil.Process | None = None) -> Iterator[Measure]:
    """Wall time, and the most resident memory of any one process at or under `watched`."""
    measure = Measure()
    is_over = threading.Event()

    def sample() -> None:
        # Listing the processes is dear, and would take time from those that are being measured.
        processes: list[psutil.Process] = []
        for turn in count():
            if not watched or is_over.wait(0.1):
                return
            with suppress(psutil.Error):
                if turn % 10 == 0:
                    processes = [watched, *watched.children(recursive=True)]
                for process in processes:
                    measure.megabytes = max(measure.megabytes, process.memory_info().rss / 2**20)

    sampler = threading.Thread(target=sample)
    sampler.start()
    start = time.perf_counter()
    try:
        yield measure
    finally:
        measure.seconds = time.perf_counter() - start
        is_over.set()
        sampler.join()


def run(*command: object) -> Measure:
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
    with measured(psutil.Process(process.pid)) as measure:
        if process.wait():
            raise RuntimeError(f"{command} failed")
    return measure


def wait_for_jobs(kind: str) -> None:
    from django.db import connection

    from core.jobs.models import Job

    jobs = Job.objects.filter(kind=kind)
    query = jobs.unfinished().order_by().values("id")[:1].query.sql_with_params()
    while connection.cursor().execute(*query).fetchone():
        time.sleep(0.02)
    if failed := jobs.filter(status="failed").first():
        raise RuntimeError(failed.message)


def analyse() -> None:
    """Autovacuum would do this within a minute of a bulk load."""
    from django.db import connection

    connection.cursor().execute("VACUUM ANALYZE")


def p95(call: Callable[[], object], times: int = 40) -> float:
    """In milliseconds, after one call to warm up."""
    call()
    spans = []
    for _ in range(times):
        start = time.perf_counter()
        call()
        spans.append(1000 * (time.perf_counter() - start))
    return statistics.quantiles(spans, n=20)[-1]


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(
            "| " + " | ".join(f"{c:,.2f}" if isinstance(c, float) else str(c) for c in row) + " |"
        )
    print(flush=True)


def wait_for_start_up() -> None:
    """Until beat's first round of reports is over, so that it is not part of what is timed."""
    from core.jobs.models import Job

    deadline = time.monotonic() + 90
    while not Job.objects.filter(kind="post_report").exists() and time.monotonic() < deadline:
        time.sleep(0.5)
    while Job.objects.unfinished().exists():
        time.sleep(0.2)
