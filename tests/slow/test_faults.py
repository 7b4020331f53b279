"""Faults on real processes. Run with `make faults`.

A lock on a table holds a job half done, so each fault strikes at a known moment.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from datetime import date, timedelta
from itertools import cycle
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import pytest
import redis
import requests

from core import market_time
from tests.installation import Installation, survivors
from tests.world import DG_SITE, RESOURCES, outage_body, prices, quantities
from tieline.embedded import valkey
from tieline.embedded.postgres import Postgres
from tieline.home import Home


def eventually(condition, seconds=150):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(requests.RequestException, psycopg.OperationalError, KeyError):
            if found := condition():
                return found
        time.sleep(0.2)
    raise AssertionError("It never happened.")


def send(number, processes):
    assert processes
    for each in processes:
        with suppress(psutil.NoSuchProcess):
            each.send_signal(number)


class Market:
    def __init__(self, tieline, role="settlement", organisation="ERCOT"):
        self.tieline = tieline
        self.home = Home(tieline.home)
        self.day = date(2021, 6, 1)
        self.token = tieline.run("token", "--org", organisation, "--role", role).stdout.strip()

    def call(self, path, **body):
        method = "POST" if body else "GET"
        headers = {"Authorization": f"Bearer {self.token}"}
        return requests.request(
            method, f"{self.tieline.url}/api/v1/{path}", headers=headers, timeout=30, **body
        ).json()

    def request(self, method, path, headers=None, **body):
        headers = {"Authorization": f"Bearer {self.token}"} | (headers or {})
        return requests.request(
            method, self.tieline.url + path, headers=headers, timeout=60, **body
        )

    def connect(self):
        return psycopg.connect(
            host=str(self.home.sockets / "postgres"), user="tieline", dbname="postgres"
        )

    def sql(self, statement, *values):
        with self.connect() as connection:
            return connection.execute(statement, values or None).fetchall()

    @contextmanager
    def holding(self, table):
        connection = self.connect()
        connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
        yield lambda: eventually(
            lambda: self.sql("SELECT 1 FROM pg_locks WHERE NOT granted AND locktype = 'relation'")
        )
        connection.close()

    def last_round(self):
        return self.sql("SELECT value FROM cache WHERE cache_key LIKE '%last-round%'")

    def add_job(self, kind, title, arguments="{}"):
        """Stores a job for the sweep to find."""
        [(job,)] = self.sql(
            "INSERT INTO core_job (kind, title, arguments, link, actor_id, status, percent, "
            "message, attempts, ran_on, created_at, published_at) "
            "SELECT %s, %s, %s, '', min(id), 'queued', 0, '', 0, '', now(), "
            "now() - interval '1 minute' FROM accounts_user RETURNING id",
            kind,
            title,
            arguments,
        )
        return job

    def outcome(self, job):
        finished = "SELECT status, message FROM core_job WHERE id = %s AND finished_at IS NOT NULL"
        return eventually(lambda: self.sql(finished, job))[0]

    def kill_the_worker(self):
        send(signal.SIGKILL, self.tieline.processes(" worker "))

    def kill_the_worker_and_wipe_the_broker(self):
        self.kill_the_worker()
        redis.Redis(unix_socket_path=valkey.broker_url(self.home).partition("://")[2]).flushall()

    def kill_postgres(self):
        send(signal.SIGQUIT, self.tieline.processes("bin/postgres"))

    def kill_serve(self):
        """The others must end by themselves.

        A worker would first finish its job, so it is killed.
        """
        workers = self.tieline.processes(" worker ")
        others = self.tieline.processes("gunicorn", " beat ", "valkey-server")
        self.tieline.stop(signal.SIGKILL)
        send(signal.SIGKILL, workers)
        assert survivors(others, seconds=15) == []
        self.tieline.serve()

    def celery(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "celery", "--quiet", "--app", "tieline.celery", *arguments],
            env=self.tieline.environment,
            cwd="/",
        )


@pytest.fixture(scope="module")
def market(module_tieline, tmp_path_factory):
    (file := tmp_path_factory.mktemp("files") / "resources.csv").write_text(RESOURCES)
    module_tieline.serve()
    module_tieline.run("ingest", file)
    return Market(module_tieline)


def upload(market, content):
    reply = market.call("uploads/", files={"file": ("file.csv", content)})
    assert "id" in reply, reply
    return reply["id"]


def succeeds(market, path):
    eventually(lambda: market.call(path)["status"] not in ("queued", "running"))
    assert market.call(path)["status"] == "succeeded"


@pytest.mark.parametrize(
    "fault",
    [
        Market.kill_the_worker,
        Market.kill_the_worker_and_wipe_the_broker,
        Market.kill_postgres,
        Market.kill_serve,
    ],
)
def test_a_load_and_a_settlement_that_are_cut_short_finish_by_themselves(market, fault):
    day = market.day = market.day + timedelta(1)
    for content in (prices(day, LZ="20.01", LZEW="20.01"), quantities(day, RTAML="2.5")):
        succeeds(market, f"uploads/{upload(market, content)}/")
    with market.holding("settlement_chargeline, metering_seriesday"):
        run = market.call("settlement-runs/", json={"first_day": str(day), "last_day": str(day)})[
            "id"
        ]
        file = upload(market, prices(day, "LZ_WEST", LZ=7))
        eventually(
            lambda: (
                len(
                    market.sql("SELECT 1 FROM pg_locks WHERE NOT granted AND locktype = 'relation'")
                )
                == 2
            )
        )
        fault(market)
    succeeds(market, f"settlement-runs/{run}/")
    succeeds(market, f"uploads/{file}/")
    # 96 intervals of $50.025, each rounded to $50.03.
    assert market.sql(
        "SELECT version, total::text FROM settlement_statement WHERE operating_day = %s", day
    ) == [(1, "4802.88")]
    assert market.sql("SELECT version FROM metering_seriesday WHERE upload_id = %s", file) == [(1,)]
    assert market.sql(
        "SELECT attempts FROM core_job WHERE kind IN ('ingest', "
        "'settle_day') ORDER BY id DESC LIMIT 2"
    ) == [(2,), (2,)]


def test_a_task_that_is_delivered_twice_runs_once(market):
    with market.holding("metering_seriesday") as is_half_done:
        file = upload(market, prices(date(2021, 7, 1), LZ=7))
        is_half_done()
        [(job,)] = market.sql("SELECT job_id FROM core_upload WHERE id = %s", file)
        assert market.celery("call", "core.tasks.run_job", "--args", f"[{job}]").wait() == 0
        time.sleep(2)
    succeeds(market, f"uploads/{file}/")
    assert market.celery("call", "core.tasks.run_job", "--args", f"[{job}]").wait() == 0
    time.sleep(2)
    assert market.sql("SELECT attempts FROM core_job WHERE id = %s", job) == [(1,)]


def test_two_beats_make_up_a_missed_quarter_once(market, tmp_path):
    ended = market_time.Quarter.of(market_time.today()).shifted(-1)
    market.tieline.stop()
    site = DG_SITE | {"provider": "DPOLE", "in_service": "2020-01-01"}
    (file := tmp_path / "sites.csv").write_text(f"{','.join(site)}\n{','.join(site.values())}")
    market.tieline.run("ingest", file)
    # The last report was posted, and then beat was down over the next quarter's end.
    earlier = f"""
from accounts.models import User
from core import market_time as t
from core.jobs.services import see_through
from reports.dg import posting
quarter = t.Quarter.parse("{ended.shifted(-1)}")
list(see_through([posting.produce(quarter=quarter, actor=User.objects.system(), now=t.now())]))
"""
    market.tieline.run("shell", "--command", earlier)
    market.tieline.serve()
    second = market.celery("beat", "--scheduler", "celery.beat.Scheduler")
    try:
        reports = (
            "SELECT arguments->>'quarter', "
            "status FROM core_job WHERE kind = 'dg_quarter' ORDER BY id"
        )
        eventually(lambda: (str(ended), "succeeded") in market.sql(reports))
        time.sleep(35)
    finally:
        second.terminate()
        second.wait()
    assert market.sql(reports) == [(str(ended.shifted(n)), "succeeded") for n in (-1, 0)]


@contextmanager
def stopping(process):
    try:
        yield process
    finally:
        family = [*psutil.Process(process.pid).children(recursive=True), process]
        send(signal.SIGKILL, family)
        process.wait()


def test_timers_keep_their_rounds_while_workers_are_busy_and_the_mail_server_is_silent(tieline):
    with socket.create_server(("127.0.0.1", 0), backlog=50) as silent:
        tieline.environment["EMAIL_URL"] = f"smtp://127.0.0.1:{silent.getsockname()[1]}"
        tieline.serve()
        market = Market(tieline, role="registrar")
        tieline.run("user", "first@test.example")
        [(user,)] = market.sql("SELECT max(id) FROM accounts_user")
        running = "SELECT count(*) FROM core_job WHERE kind = %s AND status = 'running'"
        with market.holding("registry_resource"):
            for _ in range(3):
                upload(market, RESOURCES)
            eventually(lambda: market.sql(running, "ingest") == [(2,)])
            for _ in range(20):
                market.add_job("mail_invitation", "Send email", f'{{"id": {user}}}')
            eventually(lambda: market.sql(running, "mail_invitation") == [(1,)], seconds=25)
            before = market.last_round()
            lost = market.add_job("deliver", "Deliver webhook events", '{"id": 0}')
            start = time.monotonic()
            assert market.outcome(lost) == ("succeeded", "Delivered 0 events.")
            eventually(lambda: market.last_round() != before)
            assert time.monotonic() - start < 40
            assert market.sql(running, "ingest") == [(2,)]


def test_a_plain_worker_does_every_job_and_stops_those_that_are_stuck(tieline):
    market = Market(tieline)
    tieline.environment |= {
        "TIELINE_JOB_SECONDS": "3",
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    plain = tieline.environment | {"DJANGO_SETTINGS_MODULE": "tests.slow.stuck_jobs"}
    celery = [sys.executable, "-m", "celery", "-A", "tieline"]
    with (
        Postgres(market.home).running(),
        stopping(subprocess.Popen(valkey.command(market.home))),
        stopping(subprocess.Popen([*celery, "worker", "-c", "2"], env=plain, cwd="/")) as worker,
        stopping(market.celery("beat", "--scheduler", "celery.beat.Scheduler")),
    ):
        stuck = [market.add_job("stuck", where) for where in ("SQL", "C")]
        urgent = market.add_job("deliver", "Deliver webhook events", '{"id": 0}')
        eventually(lambda: market.sql("SELECT 1 FROM core_job WHERE status = 'running'"))
        first_pool = psutil.Process(worker.pid).children()
        for job in stuck:
            assert market.outcome(job) == (
                "failed",
                "Stopped because it passed its time limit of 3 seconds. Nothing was stored.",
            )
        assert market.outcome(urgent)[0] == "succeeded"
        assert market.sql("SELECT code FROM accounts_organisation WHERE code ~ 'STUCK'") == []
        assert market.sql("SELECT max(attempts) FROM core_job WHERE kind = 'stuck'") == [(1,)]
        # The process that is stuck in C is replaced.
        eventually(lambda: not all(each.is_running() for each in first_pool), seconds=60)
        assert market.outcome(market.add_job("stuck", "Nowhere")) == ("succeeded", "Done.")
        assert market.last_round()


@contextmanager
def taking_under(seconds):
    start = time.monotonic()
    yield
    assert time.monotonic() - start < seconds


@contextmanager
def frozen(processes):
    send(signal.SIGSTOP, processes)
    try:
        yield
    finally:
        send(signal.SIGCONT, processes)


def begin_request(market, text):
    address = urlsplit(market.tieline.url)
    client = socket.create_connection((address.hostname, address.port), timeout=90)
    client.sendall(text.encode())
    return client


def test_slow_senders_hold_up_nobody_and_are_cut_off(market):
    head = (
        "POST /api/v1/uploads/ HTTP/1.1\r\nHost: 127.0.0.1\r\nIdempotency-Key: slow\r\n"
        f"Authorization: Bearer {market.token}\r\nContent-Type: multipart/form-data; boundary=b\r\n"
    )
    unfinished = {
        head: b"",
        f"{head}Content-Length: 9999\r\n\r\n--b": b"HTTP/1.1 408",
        f"{head}Transfer-Encoding: chunked\r\n\r\n99\r\n--b": b"HTTP/1.1 400",
    }
    market.sql("UPDATE accounts_token SET last_used_at = NULL RETURNING id")
    with ExitStack() as stack:
        slow = [
            (stack.enter_context(begin_request(market, text)), answer)
            for text, answer in unfinished.items()
            for _ in range(20)
        ]
        time.sleep(1)
        with taking_under(10):
            assert market.request("GET", "/healthz").status_code == 200
            file = upload(market, prices(date(2021, 8, 1), LZ=7))
        succeeds(market, f"uploads/{file}/")
        for client, answer in slow:
            assert client.recv(12) == answer


def test_a_write_that_is_held_up_does_not_block_its_token(market):
    market.sql("UPDATE accounts_token SET last_used_at = NULL RETURNING id")
    with ThreadPoolExecutor() as pool, market.holding("core_upload") as is_half_done:
        first = pool.submit(upload, market, prices(date(2021, 8, 2), LZ=7))
        is_half_done()
        with taking_under(3):
            assert market.request("GET", "/api/v1/jobs/").status_code == 200
    succeeds(market, f"uploads/{first.result()}/")
    assert market.sql("SELECT 1 FROM accounts_token WHERE last_used_at IS NOT NULL")


def test_healthz_answers_while_every_web_thread_is_busy(market):
    waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = 'relation'"
    # Neither one client nor reading can take every thread, so two clients write.
    clients = cycle([Market(market.tieline, organisation="ALPHA", role="viewer") for _ in range(2)])
    with ThreadPoolExecutor(40) as pool, market.connect() as holder:
        holder.execute("LOCK TABLE core_allowance")
        replies = []
        while market.sql(waiting) < [(8,)]:
            assert len(replies) < 40
            replies.append(
                pool.submit(next(clients).request, "POST", "/api/v1/feeds/", json={"name": "A"})
            )
            time.sleep(0.05)
        with taking_under(2):
            assert market.request("GET", "/healthz").status_code == 200
    # Those that waited too long for the lock are told to try again.
    assert {each.result().status_code for each in replies} <= {201, 503}


def test_a_large_download_arrives_whole_and_slow_readers_hold_up_nobody(market):
    market = Market(market.tieline, organisation="ALPHA", role="submitter")
    outage = market.call("outages/", json=outage_body(market_time.now() + timedelta(100)))
    content = b"%PDF-" + os.urandom(20_000_000)
    about = {"record_type": "outage", "record_id": outage["id"]}
    attached = market.call("attachments/", data=about, files={"file": ("a.pdf", content)})
    address = f"/api/v1/attachments/{attached['id']}/content/"
    with ExitStack() as stack:
        for _ in range(20):
            stack.enter_context(market.request("GET", address, stream=True))
        with taking_under(10):
            assert market.request("GET", address).content == content


def test_chunked_bodies_are_read_within_the_size_limit(market):
    def chunked(method, path, *pieces, **headers):
        headers["Content-Type"] = "application/json"
        reply = market.request(method, path, headers, data=iter(pieces))
        assert reply.request.headers["Transfer-Encoding"] == "chunked"
        return reply

    made = chunked("POST", "/api/v1/feeds/", b'{"name": ', b'"First"}')
    assert (made.status_code, made.json()["name"]) == (201, "First")
    feed = made.headers["Location"]
    chunked("PATCH", feed, b'{"name": ', b'"Second"}', **{"If-Match": '"1"'})
    padding = [b" " * 2**20] * 11
    refused = chunked("PATCH", feed, *padding, b'{"name": "Third"}', **{"If-Match": '"2"'})
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (413, "too_large")
    assert market.request("GET", feed).json()["name"] == "Second"


def test_a_frozen_broker_hangs_nothing_and_loses_nothing(market):
    with frozen(market.tieline.processes("valkey-server")):
        with taking_under(4):
            assert market.request("GET", "/healthz").json() == {"database": True, "broker": False}
        with taking_under(5):
            file = upload(market, prices(date(2021, 8, 4), LZ=7))
        time.sleep(20)
    succeeds(market, f"uploads/{file}/")


def test_a_frozen_database_hangs_nothing(market):
    # So that requests find connections that are already open.
    for _ in range(20):
        market.call("jobs/")
    with frozen(market.tieline.processes("postgres")), ThreadPoolExecutor() as pool:
        with taking_under(5):
            assert market.request("GET", "/healthz").json() == {"database": False, "broker": True}
        with taking_under(40):
            write = pool.submit(market.request, "POST", "/api/v1/feeds/", json={"name": "Frozen"})
            assert market.request("GET", "/api/v1/jobs/").status_code == 500
            assert write.result().status_code == 500
    succeeds(market, f"uploads/{upload(market, prices(date(2021, 8, 5), LZ=7))}/")
    assert market.sql("SELECT id FROM exchange_feed WHERE name = 'Frozen'") == []


def test_serve_outlives_a_postgres_that_is_killed_during_a_query(market):
    busy = market.connect()
    # A query that only computes never notices that its server has gone.
    busy.pgconn.send_query(b"DO $$ BEGIN LOOP END LOOP; END $$")
    orphan = psutil.Process(busy.info.backend_pid)
    time.sleep(1)
    try:
        send(signal.SIGKILL, market.tieline.processes("bin/postgres"))
        eventually(lambda: market.request("GET", "/healthz").ok, seconds=30)
        assert survivors([orphan], seconds=1) == []
    finally:
        send(signal.SIGKILL, [orphan])
        busy.close()
    assert market.tieline.server.poll() is None
    succeeds(market, f"uploads/{upload(market, prices(date(2021, 8, 6), LZ=7))}/")


@pytest.fixture
def tls_database():
    """The system's PostgreSQL, refusing any connection that lacks TLS."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not installed:
        pytest.skip("Debian's PostgreSQL is not installed")
    programs = installed[-1].parent
    owner = {"user": "postgres"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory(prefix="tieline-tls-") as folder:

        def run(*command):
            subprocess.run(command, cwd=folder, check=True, **owner)

        if owner:
            shutil.chown(folder, **owner)
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        run(programs / "initdb", "-D", "data", "-U", "tieline", "-E", "UTF8", "--locale=C")
        run(
            *("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"),
            *("-keyout", "data/server.key", "-out", "data/server.crt"),
        )
        Path(folder, "data/pg_hba.conf").write_text("hostssl all all 127.0.0.1/32 trust\n")
        options = f"-h 127.0.0.1 -p {port} -k '' -c ssl=on -c fsync=off"
        run(programs / "pg_ctl", "start", "-D", "data", "-l", "log", "-o", options)
        try:
            yield f"postgresql://tieline@127.0.0.1:{port}/postgres?sslmode=require", programs
        finally:
            run(programs / "pg_ctl", "stop", "-D", "data", "-m", "immediate")


def test_a_database_that_requires_tls_is_backed_up_and_restored(tls_database, tmp_path):
    url, programs = tls_database
    tieline = Installation(tmp_path / "home", DATABASE_URL=url, PATH=str(tmp_path))
    backup = tmp_path / "backup"
    tieline.run("user", "first@test.example")
    assert "Put pg_dump of PostgreSQL" in tieline.run("backup", backup, expect=1).stderr
    assert not backup.exists()

    tieline.environment["PATH"] = str(programs)
    tieline.run("backup", backup)
    tieline.run("user", "second@test.example")
    tieline.run("restore", backup, "--replace")
    with psycopg.connect(url) as connection:
        users = connection.execute("SELECT email FROM accounts_user WHERE email IS NOT NULL")
        assert users.fetchall() == [("first@test.example",)]
