"""Urgent work on a real server that is loading and settling a month of an ERCOT-sized market.

Run with `make faults`, and add `ARGS=-s` to see the times. TIELINE_BUSY_DAYS shortens the month.
"""

import os
import statistics
import threading
import time
import zipfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import count, pairwise

import polars as pl
import psycopg
import requests

from benchmarks import settlement_market
from core import market_time
from tests.metering.files import COP, csv
from tests.world import outage_body
from tieline.home import Home

DAYS = int(os.environ.get("TIELINE_BUSY_DAYS", "30"))
# One for each Forced Outage. They are too new to be part of the month that is settled.
UNITS = [f"LIVE_{number:04}" for number in range(1500)]
UNITS_IN_BULK_TELEMETRY = 100
SAMPLES = 21_600
MAX_SECONDS = 2
# A COP that is sent as a file also waits for a worker, and for the test to ask.
MAX_FILE_SECONDS = 5
# Beat starts a round every 30 seconds.
MAX_SECONDS_BETWEEN_ROUNDS = 40


class Client:
    def __init__(self, tieline, organization, role):
        secret = tieline.run("token", "--org", organization, "--role", role).stdout.strip()
        self.url = f"{tieline.url}/api/v1/"
        self.headers = {"Authorization": f"Bearer {secret}"}

    def post(self, path, **body):
        reply = requests.post(self.url + path, headers=self.headers, timeout=300, **body)
        assert reply.status_code in (201, 202), reply.text
        return f"{path}{reply.json()['id']}/"

    def upload(self, name, content):
        return self.post("uploads/", files={"file": (name, content)})

    def wait_for(self, path, pause=1):
        for _ in range(int(1800 / pause)):
            found = requests.get(self.url + path, headers=self.headers, timeout=60).json()
            if found["status"] not in ("queued", "running"):
                break
            time.sleep(pause)
        assert found["status"] == "succeeded", found


def sql(tieline, statement):
    host = str(Home(tieline.home).sockets / "postgres")
    with psycopg.connect(host=host, user="tieline", dbname="postgres") as connection:
        return connection.execute(statement).fetchall()


def write_live_units(path, day):
    header = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,effective_from"
    rows = (f"{code},ALPHA,QALPHA,generation,gas,200,LZ_NORTH,{day}" for code in UNITS)
    path.write_text(csv(header, *rows))
    return path


def write_archive(path, market, numbers):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in numbers:
            for file in market.write_day(number):
                archive.write(file, file.name)
                file.unlink()
    return path


def bulk_telemetry(start):
    """A sample every four seconds, also for the Resource whose batches keep coming."""
    times = [(start + timedelta(seconds=4 * number)).isoformat() for number in range(SAMPLES)]
    units = pl.DataFrame({"resource": UNITS[:UNITS_IN_BULK_TELEMETRY]})
    rows = pl.DataFrame({"timestamp": times}).join(units, how="cross")
    return rows.with_columns(net_mw=100, hsl=200).write_csv()


class ControlRoom:
    """Enters a Forced Outage, a batch of telemetry and a COP each second, and times them."""

    def __init__(self, tieline, start):
        self.tieline = tieline
        self.start = start
        self.entity = Client(tieline, "ALPHA", "submitter")
        self.qse = Client(tieline, "QALPHA", "submitter")
        self.numbers = count()
        self.seconds = defaultdict(list)
        self.timer_rounds = {}
        self.closed = threading.Event()

    def outage(self, number):
        began = market_time.now().replace(second=0, microsecond=0) - timedelta(minutes=5)
        body = outage_body(began, type="forced", resource=UNITS[number])
        self.entity.post("outages/", json=body)

    def telemetry(self, number):
        # Between the bulk file's samples, so that the count shows if either is lost.
        at = self.start + timedelta(seconds=4 * number + 2)
        row = {"timestamp": at.isoformat(), "resource": UNITS[0], "net_mw": 50}
        self.qse.post("batches/", json={"rows": [row]})

    def cop(self, number):
        row = f"{market_time.today():%m/%d/%Y},{UNITS[number]},24,ON,200,20"
        self.qse.wait_for(self.qse.upload("cop.csv", csv(COP, row)), pause=0.1)

    def enter_each(self):
        number = next(self.numbers)
        for enter in (self.outage, self.telemetry, self.cop):
            began = time.monotonic()
            enter(number)
            self.seconds[enter.__name__].append(time.monotonic() - began)
        return number + 1

    def work(self):
        """Returns how many of each it has entered."""
        entered = 0
        while not self.closed.wait(1):
            entered = self.enter_each()
            last = sql(self.tieline, "SELECT value FROM cache WHERE cache_key LIKE '%last-round%'")
            self.timer_rounds.setdefault(str(last), time.monotonic())
        return entered


def test_urgent_work_goes_on_through_a_large_load_and_a_months_settlement(tieline, tmp_path):
    market = settlement_market.Market(tmp_path, is_trimmed=True)
    day = market_time.add_days(market_time.today(), -1)
    start = market_time.day_start(day)
    live = write_live_units(tmp_path / "live.csv", day)
    tieline.run("ingest", market.write_resources(), live, *market.write_day(0))
    halves = [
        write_archive(tmp_path / "first.zip", market, range(1, DAYS // 2 + 1)),
        write_archive(tmp_path / "second.zip", market, range(DAYS // 2 + 1, DAYS)),
    ]
    samples = bulk_telemetry(start)
    tieline.serve()
    staff = Client(tieline, "ERCOT", "settlement")
    room = ControlRoom(tieline, start)
    for _ in range(5):  # Each process imports what it needs on first use.
        room.enter_each()
    room.seconds.clear()

    with ThreadPoolExecutor(1) as thread:
        working = thread.submit(room.work)
        try:
            for upload in [staff.upload(half.name, half.read_bytes()) for half in halves]:
                staff.wait_for(upload)
            upload = room.qse.upload("telemetry.csv", samples)
            first = settlement_market.FIRST_DAY
            month = {"first_day": str(first), "last_day": str(first + timedelta(DAYS - 1))}
            staff.wait_for(staff.post("settlement-runs/", json=month))
            room.qse.wait_for(upload)
        finally:
            room.closed.set()
        entered = working.result()

    between_rounds = [b - a for a, b in pairwise([*room.timer_rounds.values(), time.monotonic()])]
    for name, seconds in room.seconds.items():
        median = statistics.median(seconds)
        print(f"{name}: {len(seconds)} times, median {median:.2f} s, slowest {max(seconds):.2f} s")
    print(f"Timers: at most {max(between_rounds):.0f} s apart. Load: {os.getloadavg()[0]:.1f}")
    restarts = "SELECT max((arguments->>'times_given_way')::int) FROM core_job"
    print(f"Times that a load gave way: {sql(tieline, restarts)[0][0] or 0}")

    assert sql(tieline, "SELECT count(*) FROM outages_outage") == [(entered,)]
    most_samples = "SELECT max(samples) FROM operations_telemetryday"
    assert sql(tieline, most_samples) == [(SAMPLES + entered,)]
    settled = "SELECT count(DISTINCT operating_day) FROM settlement_statement"
    assert sql(tieline, settled) == [(DAYS,)]
    assert max(between_rounds) < MAX_SECONDS_BETWEEN_ROUNDS
    assert max(room.seconds["outage"]) < MAX_SECONDS
    assert max(room.seconds["telemetry"]) < MAX_SECONDS
    assert max(room.seconds["cop"]) < MAX_FILE_SECONDS
