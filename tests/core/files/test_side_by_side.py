"""Loads that overlap in time. Each race is run with its guard and, as a control, without it."""

import io
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.db import connection

from core import giving_way, locks, market_time
from core.files import jobs as file_jobs
from core.files import services as files
from core.files import turns, urgency
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs import worker
from core.tables.reader import FileTable
from metering.models import DayLock, Proposal, ProposalEffect, SeriesDay
from metering.packing.codec import GAP, unpack
from metering.selectors import watermarks
from metering.services import day_locks, overtaking, versions
from operations.models import TelemetryDay
from operations.services import telemetry as telemetry_services
from outages.models import Outage
from outages.services import plans
from settlement.inputs import publishing_lock
from settlement.models import RunDay, Statement
from settlement.selectors import calendar, effects, proposals
from settlement.services import corrections, proposed_values, runs
from tests.metering.files import COP, archive, csv, stored
from tests.world import PLAIN_DAY as DAY
from tests.world import World, outage_body, prices, quantities, trade

both_ways = pytest.mark.parametrize("is_guarded", [True, False], ids=["guarded", "control"])
NEXT_DAY = DAY + timedelta(1)


@pytest.fixture
def world(transactional_db, clock):
    yield World()
    connection.close()  # A request leaves its limit on waiting with the connection.


@contextmanager
def paused(owner, name, call, meanwhile=Upload.objects.exists):
    """Run the call in a thread, which stops after `owner.name` and keeps querying, as work does."""
    reached = threading.Event()
    released = threading.Event()
    original = getattr(owner, name)

    def pausing(*args, **kwargs):
        result = original(*args, **kwargs)
        if threading.current_thread() is not threading.main_thread():
            reached.set()
            while not released.wait(0.02):
                meanwhile()
        return result

    def run():
        try:
            call()
        finally:
            connection.close()

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as thread:
        patch.setattr(owner, name, pausing)
        finished = thread.submit(run)
        try:
            assert reached.wait(30)
            yield released
        finally:
            released.set()
        finished.result()


def receive(world, content, by=None, **options):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    actor = world.users[by] if by else world.system
    return files.receive(file, name="slow.csv", actor=actor, now=market_time.now(), **options)


def uncommitted(upload):
    """The file is stored, but its transaction stays open."""
    return paused(corrections, "review_upload", lambda: jobs.run(upload.job_id))


def attempt(upload):
    jobs.run(upload.job_id)
    upload.job.refresh_from_db()
    return upload.job


@pytest.fixture
def short_waits(monkeypatch):
    monkeypatch.setattr(locks, "JOB_WAIT", timedelta(seconds=0.3))
    monkeypatch.setattr(locks, "REQUEST_WAIT", timedelta(seconds=0.3))


@pytest.fixture
def all_files_are_bulk(monkeypatch):
    """Only a batch is then urgent, as if each file were large."""
    glance = urgency.glance
    monkeypatch.setattr(
        urgency, "glance", lambda upload: None if "slow" in upload.name else glance(upload)
    )


def telemetry(second, mw):
    return {"timestamp": f"{DAY}T00:00:{second:02}", "resource": "ALPHA_G1", "net_mw": mw}


def cop(hour, hsl):
    return dict(
        zip(COP.split(","), [f"{DAY:%m/%d/%Y}", "ALPHA_G1", hour, "ON", hsl, 0], strict=True)
    )


def as_file(*rows):
    return csv(",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows))


def net_mw():
    units = unpack(TelemetryDay.objects.get(point="net_mw").packed)
    return (units[units != GAP] // 10**6).tolist()


def hsls():
    return list(stored("COP", field="hsl").values())


@both_ways
@pytest.mark.parametrize(("row", "read"), [(telemetry, net_mw), (cop, hsls)], ids=["mw", "cop"])
def test_a_bulk_load_gives_way_to_a_batch_for_the_same_new_series(
    world, monkeypatch, request, all_files_are_bulk, is_guarded, row, read
):
    if not is_guarded:
        request.getfixturevalue("short_waits")
        monkeypatch.setattr(file_jobs, "MAX_TIMES_GIVING_WAY", 0)
    bulk = receive(world, as_file(row(4, 10)))
    with uncommitted(bulk):
        reply = world.api("qse").post("batches/", {"rows": [row(8, 20)]})
    if is_guarded:
        assert reply.status_code == 201
        assert read() == [20]
        assert attempt(bulk).status == "succeeded"
        assert read() == [10, 20]
    else:
        assert (reply.status_code, reply["Retry-After"]) == (503, "5")
        assert "nothing was stored" in reply.json()["errors"][0]["detail"]
        assert read() == [10]
        assert Upload.objects.latest("id") == bulk


def test_a_bulk_load_that_is_itself_waiting_gives_way_too(world, all_files_are_bulk):
    world.load(prices(DAY, LZ=1))
    first = receive(world, prices(DAY, LZ=2))
    second = receive(world, as_file(cop(4, 10)))

    def store_prices_too(load, outcome):
        if load.is_bulk:
            day_locks.lock(DAY, ["RTSPP"])

    def run_second():
        try:
            return attempt(second)
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as thread, uncommitted(first), pytest.MonkeyPatch.context() as patch:
        patch.setattr(corrections, "review_upload", store_prices_too)
        waiting = thread.submit(run_second)
        wait_until_someone_waits()
        world.api("qse").create("batches/", {"rows": [cop(8, 20)]})
        assert waiting.result(30).message == file_jobs.GAVE_WAY
    first.job.refresh_from_db()
    assert first.job.status == "succeeded"  # It did not stop for another bulk load.


def wait_until_someone_waits():
    for _ in range(3000):
        with connection.cursor() as cursor:
            if cursor.execute("SELECT FROM pg_locks WHERE NOT granted").rowcount:
                return
        time.sleep(0.02)
    raise AssertionError("Nobody waited.")


def test_other_days_and_series_load_meanwhile_and_the_same_day_is_tried_again(world, short_waits):
    world.load(prices(DAY, LZ=1))
    with uncommitted(receive(world, prices(DAY, LZ=2))):
        assert attempt(receive(world, prices(NEXT_DAY, LZ=3))).status == "succeeded"
        assert attempt(receive(world, quantities(DAY, RTAML=1))).status == "succeeded"
        same = receive(world, archive(prices(DAY - timedelta(1), LZ=4), prices(DAY, LZ=4)))
        assert (attempt(same).status, same.job.message) == ("queued", file_jobs.WAITS_FOR_FILE)
        assert not SeriesDay.objects.filter(upload=same).exists()
    assert attempt(same).status == "succeeded"
    days = SeriesDay.objects.filter(series__determinant="RTSPP", operating_day=DAY)
    assert [day.values[0] for day in days] == [4, 2, 1]
    assert not DayLock.objects.exists()


@both_ways
def test_two_batches_for_one_day_both_keep_their_samples(world, monkeypatch, is_guarded):
    if not is_guarded:
        monkeypatch.setattr(day_locks, "lock", lambda day, names: None)
    monkeypatch.setattr(giving_way, "BRIEF_SECONDS", 60)
    first = receive(world, as_file(telemetry(4, 10)))
    with paused(telemetry_services, "packed_days", lambda: jobs.run(first.job_id)) as released:
        if is_guarded:
            threading.Timer(1, released.set).start()
        world.load(as_file(telemetry(8, 20)))
    assert net_mw() == ([10, 20] if is_guarded else [10])


@both_ways
def test_a_file_does_not_undo_one_that_was_sent_after_it(world, monkeypatch, is_guarded):
    if not is_guarded:
        monkeypatch.setattr(overtaking, "leave", lambda *rows: None)
    earlier = receive(world, as_file(cop(1, 10), cop(2, 10)), by="qse")
    world.load(as_file(cop(2, 20), cop(3, 20)), by="qse")
    assert (overtaking.OVERTAKEN in attempt(earlier).message) == is_guarded
    assert hsls() == ([10, 20, 20] if is_guarded else [10, 10, 20])


def test_a_file_waits_for_the_earlier_one_that_registers_its_qse(world, short_waits):
    header = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone"
    with uncommitted(receive(world, csv(header, "NEW_G1,NEW,QNEW,generation,gas,5,LZ_NORTH"))):
        load = receive(world, quantities(DAY, "QNEW", RTAML=1))
        assert attempt(load).message == file_jobs.WAITS_FOR_FILE
    assert attempt(load).status == "succeeded"


def test_a_load_of_another_day_waits_only_until_the_earlier_file_is_read(world):
    world.load(prices(DAY, LZ=1))
    earlier = receive(world, prices(DAY, LZ=2))
    later = receive(world, prices(NEXT_DAY, LZ=3))
    with paused(turns.Turn, "open", lambda: jobs.run(earlier.job_id)) as released:
        threading.Timer(0.5, released.set).start()
        assert attempt(later).status == "succeeded"
        assert released.is_set()


def test_a_load_gives_way_while_it_parses_its_next_part(world):
    frequency = csv("timestamp,frequency_hz", f"{DAY}T00:00:00,60")
    bulk = receive(world, archive(as_file(cop(4, 10)), frequency))
    parsing = threading.Event()
    read_sheet = FileTable._read_sheet

    def endless(table, header):
        while "frequency" in table.layout.title and not parsing.wait(0.02):
            table.progress(50, "Reading")
        return read_sheet(table, header)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FileTable, "_read_sheet", endless)
        with paused(versions, "write", lambda: jobs.run(bulk.job_id)) as released:
            released.set()
            reply = world.api("qse").post("batches/", {"rows": [cop(8, 20)]})
            parsing.set()
    assert reply.status_code == 201
    assert attempt(bulk).status == "succeeded"
    assert hsls() == [10, 20]


@pytest.mark.parametrize("is_file", [True, False], ids=["file", "REST"])
def test_a_long_plan_gives_way_to_a_forced_outage_and_is_then_stored(world, monkeypatch, is_file):
    monkeypatch.setattr(giving_way, "BRIEF_SECONDS", 0.1)
    entry = outage_body("2027-05-01T06:00", reference="a")
    api = world.api("qse")

    def send():
        if is_file:
            world.load(as_file(entry), by="qse")
        else:
            api.create("outage-plans/", {"outages": [entry]})

    # Checking a plan's entries makes no query.
    with paused(plans, "_match_unnamed", send, meanwhile=giving_way.check):
        world.outage("2027-02-01T08:00", type="forced")
    assert list(Outage.objects.order_by("id").values_list("type", flat=True)) == [
        "forced",
        "planned",
    ]


def test_a_slow_urgent_file_leaves_each_lane_in_which_another_waits(world, monkeypatch):
    monkeypatch.setattr(giving_way, "BRIEF_SECONDS", 0)
    monkeypatch.setattr(urgency, "LANE_SECONDS", dict.fromkeys(urgency.LANE_SECONDS, 0))
    slow = receive(world, as_file(telemetry(4, 10)), by="qse")
    for lane, next_lane in (("ingest_urgent", "ingest_long"), ("ingest_long", "ingest")):
        with paused(corrections, "review_upload", lambda: jobs.run(slow.job_id)):
            slow.job.refresh_from_db()
            assert slow.job.kind == lane
            jobs.enqueue(lane, title="Another file", actor=world.system, now=market_time.now())
            deadline = time.monotonic() + 30
            while slow.job.status == "running" and time.monotonic() < deadline:
                time.sleep(0.02)
                slow.job.refresh_from_db()
        assert (slow.job.status, slow.job.kind) == ("queued", next_lane)
    assert attempt(slow).status == "succeeded"
    assert net_mw() == [10]


def test_companies_take_turns_in_a_lane(world, monkeypatch):
    own = [receive(world, as_file(cop(hour, 10)), by="qse").job_id for hour in (1, 2, 3)]
    rivals = receive(world, as_file(cop(1, 10)).replace("ALPHA", "RIVAL"), by="rival").job_id
    done = []
    monkeypatch.setattr(jobs, "run", done.append)
    worker.take(own[0])
    assert done == [own[0], rivals, *own[1:]]


@both_ways
def test_a_statement_repeats_though_a_lower_id_is_committed_after_it(
    world, monkeypatch, is_guarded
):
    if not is_guarded:
        monkeypatch.setattr(watermarks, "announce", lambda: None)
    world.load(quantities(DAY, RTAML=1))
    with uncommitted(receive(world, quantities(DAY, RTAML=2))):
        world.load(prices(DAY, LZ=10, LZEW=10))
        published = world.settle(DAY)
    assert Statement.objects.get().total == 96 * 1 * 10

    repeat = runs.repeat(published.run, actor=world.system, now=market_time.now())
    [job] = jobs.run_and_wait([repeat.days.get().job])
    assert job.status == ("succeeded" if is_guarded else "failed")
    told = {DAY: ["Data from slow.csv went into force after the last statements."]}
    assert calendar.needing_resettlement([published]) == (told if is_guarded else {})
    # The last 14 days are always looked at, so others must come after this one.
    for number in range(1, 15):
        later = RunDay.objects.get(pk=published.pk)
        later.pk = None
        later.operating_day += timedelta(number)
        later.job = jobs.enqueue("settle_day", title="", actor=world.system, now=market_time.now())
        later.save()
    assert (published in calendar.touched_since_settled()) == is_guarded


@both_ways
def test_pricing_holds_up_no_load_and_is_repeated_after_it(
    world, monkeypatch, short_waits, is_guarded
):
    if not is_guarded:
        monkeypatch.setattr("metering.selectors.series.FIRST_TRIAL_VERSION", 2)
        monkeypatch.setattr(versions, "next_version", lambda version, is_trial: version + 1)
    world.load(prices(DAY, LZ=10, LZEW=10))
    world.load(quantities(DAY, RTAML=1))
    world.load(quantities(DAY, RTAML=3), by="qse")
    pricing = ProposalEffect.objects.get().job_id
    with paused(proposed_values, "store_series", lambda: jobs.run(pricing)):
        load = attempt(receive(world, quantities(DAY, RTAML=2)))
    assert load.status == ("succeeded" if is_guarded else "queued")
    assert ProposalEffect.objects.get().amount == 96 * (3 - 1) * 10
    assert effects.out_of_date().exists() == is_guarded


@both_ways
def test_a_proposal_is_priced_again_when_a_lower_id_is_committed(world, monkeypatch, is_guarded):
    if not is_guarded:
        monkeypatch.setattr(watermarks, "announce", lambda: None)
    world.load(prices(DAY, LZ=10, LZEW=10))
    world.load(quantities(DAY, RTAML=3), by="qse")
    with uncommitted(receive(world, prices(DAY, LZ=20, LZEW=20))):
        world.load(quantities(NEXT_DAY, RTAML=1))
        jobs.run(ProposalEffect.objects.get().job_id)
        assert not effects.out_of_date().exists()
    assert effects.out_of_date().exists() == is_guarded


@both_ways
def test_a_statement_that_missed_an_acceptance_does_not_count_as_having_it(
    world, monkeypatch, is_guarded
):
    if not is_guarded:
        monkeypatch.setattr(watermarks, "announce", lambda: None)
    world.load(quantities(DAY, RTAML=1))
    world.load(quantities(DAY, RTAML=3), by="qse")
    with paused(proposed_values, "last_stored_id", world.accept_proposals):
        world.load(prices(DAY, LZ=10, LZEW=10))
        world.settle(DAY)
    assert Statement.objects.get().total == 96 * 1 * 10
    assert proposals.needs_resettlement(Proposal.objects.get()) == is_guarded


@both_ways
def test_a_day_is_not_published_while_a_participants_trade_is_on_its_way_in(
    world, monkeypatch, short_waits, is_guarded
):
    if not is_guarded:
        monkeypatch.setattr(publishing_lock, "hold_off", lambda day: None)
    with uncommitted(receive(world, trade(DAY, "RTQQEP", 5), by="qse")):
        world.load(prices(DAY, LZ=10, LZEW=10))
        now = market_time.now()
        run = runs.start_run(first_day=DAY, last_day=DAY, actor=world.system, now=now)
        jobs.run(run.days.get().job_id)
        assert run.days.get().job.status == ("queued" if is_guarded else "succeeded")


def test_a_page_that_cannot_have_its_lock_says_so(world, short_waits):
    world.load(quantities(DAY, RTAML=3), by="qse")
    proposal = Proposal.objects.get()
    browser = world.browser("settlement")
    with paused(proposed_values, "lock", world.accept_proposals):
        form = {"reason": "Checked.", "version": proposal.version}
        page = browser.post(f"{proposal.get_absolute_url()}accept/", form)
    assert (page.status_code, page["Retry-After"]) == (503, "5")
    assert locks.BUSY in page.text
