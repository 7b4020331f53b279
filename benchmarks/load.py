"""50 clients read, submit and decide for two minutes on 100,000 Outages, while a month settles.

Run with `make benchmark NAME=load`. The peer is a bare DRF endpoint on the same server.
"""

import json
import os
import random
import statistics
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from typing import Any

import urllib3

from benchmarks import harness, outages, settlement_market

CLIENTS = 50
DAYS = 30
FIRST = settlement_market.FIRST_DAY


def load_a_month(folder: Path) -> None:
    """The settlement benchmark's market, beside the Resources that have the Outages."""
    market = settlement_market.Market(folder, is_trimmed=True)
    days = [path for number in range(DAYS) for path in market.write_day(number)]
    harness.run(harness.TIELINE, "ingest", market.write_resources(), *days)
    harness.analyse()


def settle_for(seconds: int) -> list[float]:
    """Settles the month again and again, so that no client has the machine to itself."""
    from django.db import connection

    from accounts.models import User
    from core import market_time
    from settlement.services import runs

    times: list[float] = []
    with closing(connection):
        while sum(times) < seconds:
            start = time.perf_counter()
            runs.start_run(
                first_day=FIRST,
                last_day=FIRST + timedelta(DAYS - 1),
                actor=User.objects.system(),
                now=market_time.now(),
            )
            harness.wait_for_jobs("settle_day")
            times.append(time.perf_counter() - start)
    return times


class Crowd:
    def __init__(self, address: str) -> None:
        self.address = address
        self.pool = urllib3.PoolManager(maxsize=CLIENTS, retries=False, timeout=120)
        self.times: dict[str, list[float]] = defaultdict(list)
        self.statuses = Counter[int]()
        self.lock = threading.Lock()
        self.acknowledged: dict[int, str] = {}

    def call(self, kind: str, path: str, headers: dict[str, str], body: Any = None) -> Any:
        start = time.perf_counter()
        reply = self.pool.request(
            "GET" if body is None else "POST",
            self.address + path,
            headers=headers | {"Connection": "close"},
            body=None if body is None else json.dumps(body),
        )
        with self.lock:
            self.times[kind].append(time.perf_counter() - start)
            self.statuses[reply.status] += 1
        return reply.json() if body is not None and reply.status < 300 else None

    def run(self, seconds: int, act: Callable[[int, random.Random], None]) -> None:
        deadline = time.monotonic() + seconds

        def client(number: int) -> None:
            dice = random.Random(number)
            while time.monotonic() < deadline:
                act(number, dice)

        with ThreadPoolExecutor(CLIENTS) as threads:
            list(threads.map(client, range(CLIENTS)))


def main(seconds: int) -> None:
    os.environ["TIELINE_API_LIMIT"] = "1000000"
    with harness.installation() as folder:
        from outages.models import Outage
        from settlement.models import Statement

        outages.populate(folder, 100_000)
        load_a_month(folder)
        staff = outages.sign_in("ERCOT", "coordinator")
        desks = [outages.sign_in(f"Q{n % 10}", "submitter") for n in range(CLIENTS)]
        with harness.serving(folder) as (address, _):
            harness.wait_for_start_up()
            crowd = Crowd(address)

            def work(number: int, dice: random.Random) -> None:
                if dice.random() < 0.7:
                    crowd.call("Read a list", "/api/v1/outages/?page_size=20", desks[number])
                    return
                asked = outages.entry(
                    f"U{dice.randrange(125) * 10 + number % 10}", dice.choice([4, 5, 40])
                )
                if outage := crowd.call("Submit", "/api/v1/outages/", desks[number], asked):
                    if outage["status"] == "received":
                        outage = (
                            crowd.call(
                                "Decide",
                                f"/api/v1/outages/{outage['id']}/approve/",
                                staff | {"If-Match": str(outage["version"])},
                                {},
                            )
                            or outage
                        )
                    crowd.acknowledged[outage["id"]] = outage["status"]

            crowd.run(
                seconds // 8,
                lambda number, dice: crowd.call("Bare DRF endpoint, alone", "/api/v1/ping/", {}),
            )
            with ThreadPoolExecutor(1) as beside:
                settling = beside.submit(settle_for, seconds)
                crowd.run(seconds, work)
            months = settling.result()
        rows = [
            [
                kind,
                len(times),
                round(len(times) / (seconds // 8 if "Bare" in kind else seconds)),
                round(1000 * statistics.quantiles(times, n=20)[-1]),
            ]
            for kind, times in crowd.times.items()
        ]
        harness.table([f"{CLIENTS} clients", "Requests", "Each second", "p95, ms"], rows)
        stored = dict(Outage.objects.filter(pk__in=crowd.acknowledged).values_list("id", "status"))
        print(
            f"Replies by status: {dict(crowd.statuses)}. The month was settled {len(months)} "
            f"times, in a median of {statistics.median(months):.0f} s, and "
            f"{Statement.objects.count():,} statements were published."
        )
        print(
            f"Of {len(crowd.acknowledged):,} Outages acknowledged, "
            f"{len(crowd.acknowledged.items() & stored.items()):,} are stored as acknowledged."
        )
        sys.exit(stored != crowd.acknowledged or max(crowd.statuses) >= 500)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 120)
