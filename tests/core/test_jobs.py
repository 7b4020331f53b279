import socket
import time
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest
from django.db import OperationalError, connections

from accounts.models import Organisation
from core import locks, tasks
from core.errors import Conflict
from core.jobs import broker, lanes, worker
from core.jobs import services as jobs
from core.jobs.models import Job
from tests.world import NOW
from tieline.celery import app
from tieline.monitoring import seconds_since_schedules

FAULTS = {
    "refusal": Conflict("Not today."),
    "bug": KeyError("secret"),
    "outage": OperationalError(),
}


def handler(job, progress):
    Organisation.objects.create(code=f"MADE_{Organisation.objects.count()}", kinds=[])
    if job.arguments.get("fault") and job.attempts <= job.arguments.get("times", 1):
        raise FAULTS[job.arguments["fault"]]
    return "Done."


@pytest.fixture
def enqueue(world, settings):
    settings.JOB_HANDLERS = {"test": f"{__name__}.handler"}
    return lambda **more: jobs.enqueue("test", title="Test", actor=world.system, now=NOW, **more)


@contextmanager
def held_elsewhere(name):
    with closing(connections.create_connection("default")) as session:
        session.cursor().execute("SELECT pg_advisory_lock(%s)", [locks.key_of(name)])
        yield session


def made():
    return Organisation.objects.filter(code__startswith="MADE_").count()


def test_a_message_delivered_twice_does_the_work_once(enqueue):
    job = enqueue()
    jobs.run(job.pk)
    jobs.run(job.pk)
    assert made() == 1


def test_a_key_makes_scheduled_work_happen_once(enqueue):
    assert enqueue(key="2026Q3") == enqueue(key="2026Q3") != enqueue(key="2026Q4")


@pytest.mark.parametrize(("fault", "message"), [("refusal", "Not today."), ("bug", "An internal")])
def test_a_job_that_fails_stores_nothing(enqueue, fault, message):
    [job] = jobs.run_and_wait([enqueue(fault=fault)])
    assert (job.status, made()) == ("failed", 0)
    assert job.message.startswith(message)


def test_a_job_that_loses_a_server_is_tried_again(enqueue):
    [job] = jobs.run_and_wait([enqueue(fault="outage", times=2)])
    assert (job.status, job.attempts, made()) == ("succeeded", 3, 1)


def test_a_job_that_is_always_interrupted_is_given_up(enqueue):
    [job] = jobs.run_and_wait([enqueue(fault="outage", times=99)])
    assert (job.status, job.attempts) == ("failed", jobs.MAX_ATTEMPTS)


def test_the_sweep_finds_lost_jobs_and_leaves_those_in_hand(enqueue):
    lost = enqueue()
    in_hand = enqueue()
    done = enqueue()
    jobs.run(done.pk)
    with held_elsewhere(in_hand.lock_name):
        assert jobs.sweep(now=NOW) == []
        assert jobs.sweep(now=NOW + timedelta(minutes=1)) == [lost.pk]
        jobs.run(in_hand.pk)
        assert Job.objects.get(pk=in_hand.pk).status == "queued"


def test_a_job_past_its_limit_is_stopped_but_one_cut_short_by_a_crash_runs_again(enqueue):
    stuck = enqueue()
    crashed = enqueue()
    Job.objects.filter(kind="test").update(status="running")
    with held_elsewhere(stuck.lock_name) as session:
        jobs.sweep(now=NOW + timedelta(minutes=119))
        assert session.is_usable()
        assert crashed.pk in jobs.sweep(now=NOW + timedelta(minutes=121))
        assert not session.is_usable()
    stuck.refresh_from_db()
    assert (stuck.status, stuck.message) == (
        "failed",
        "Stopped because it passed its time limit of 120 minutes. Nothing was stored.",
    )


def test_a_full_lane_leaves_its_jobs_to_whoever_is_in_it(enqueue, settings):
    settings.JOB_LANES = {"slow": {"kinds": ("test",), "processes": 1}}
    first = enqueue()
    second = enqueue()
    postponed = enqueue()
    Job.objects.filter(pk=postponed.pk).update(published_at=NOW + timedelta(minutes=1))
    with held_elsewhere(f"lane slow 0 {jobs.worker_name()}") as session:
        worker.take(second.pk)
        assert made() == 0
        session.cursor().execute("SELECT pg_advisory_unlock_all()")
    worker.take(first.pk)
    assert list(Job.objects.unfinished().filter(kind="test")) == [postponed]


def test_a_worker_that_names_no_queue_takes_every_job_and_timer(settings):
    queues = {lanes.queue_of(kind) for kind in settings.JOB_HANDLERS}
    assert queues == set(app.amqp.queues.consume_from) == {"celery", "urgent"}
    for timer in (tasks.sweep_jobs, tasks.run_schedules, tasks.run_schedules_early):
        assert app.amqp.router.route({}, timer.name)["queue"].name == "urgent"
    assert {kind for lane in lanes.all_lanes() for kind in lane.kinds} < set(settings.JOB_HANDLERS)


def test_a_frozen_broker_is_waited_for_only_once(enqueue, monkeypatch):
    job = enqueue()
    monkeypatch.setattr(broker, "_resting_until", 0.0)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv(
            "CELERY_BROKER_WRITE_URL", f"redis://127.0.0.1:{silent.getsockname()[1]}"
        )
        start = time.monotonic()
        assert not any(jobs.publish([job.pk]) for _ in range(10))
        assert 2 <= time.monotonic() - start < 10


def test_only_beats_round_shows_that_beat_is_alive(world):
    tasks.run_schedules_early()
    assert seconds_since_schedules() == float("inf")
    tasks.run_schedules()
    assert seconds_since_schedules() == 0


def test_the_list_opens_on_unfinished_and_recent_jobs(world):
    for title, age in (("Waiting", None), ("Recent", 6), ("Old", 8)):
        job = jobs.enqueue("ingest", title=title, actor=world.users["entity"], now=NOW)
        if age:
            finished = {"status": "succeeded", "finished_at": NOW - timedelta(days=age)}
            Job.objects.filter(pk=job.pk).update(**finished)
    table = world.browser("entity").get("/jobs/").context["table"]
    assert [row.record.title for row in table.rows] == ["Recent", "Waiting"]
    assert len(world.api("entity").rows("jobs/")) == 3
