"""Following a list with a cursor. Commits are real, since their order is what is tested."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.db import connection, transaction

from core import market_time
from core.api import changes
from core.api.models import LastWrite
from core.history import Tracked
from outages.models import Outage
from tests.world import NOW, RESOURCES, World, central, errors
from tieline.urls import router


@pytest.fixture
def world(transactional_db, clock):
    return World()


class Follower:
    def __init__(self, api, path="outages/", **query):
        self.api = api
        self.path = path
        self.query = query | {"cursor": "start"}

    def page(self):
        reply = self.api.get(self.path, self.query)
        assert reply.status_code == 200, reply.content
        self.query["cursor"] = reply.json()["cursor"]
        return reply.json()

    def poll(self, field="reference"):
        pages = [self.page()]
        while pages[-1]["next"]:
            pages.append(self.page())
        return [row[field] for page in pages for row in page["results"]]


def add(world, reference, days_ahead):
    return world.outage(NOW + timedelta(days_ahead), reference=reference)["id"]


def touch(world, number):
    Outage.objects.get(pk=number).record("Noted.", actor=world.system, now=market_time.now())


@contextmanager
def uncommitted(write):
    """Another connection writes, within a savepoint as jobs do, and commits as the block ends."""
    written = threading.Event()
    may_commit = threading.Event()

    def run():
        try:
            with transaction.atomic():
                with transaction.atomic():
                    write()
                written.set()
                assert may_commit.wait(60)
        finally:
            written.set()
            connection.close()

    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(run)
        written.wait(60)
        try:
            yield
        finally:
            may_commit.set()
        outcome.result()


def test_a_write_that_commits_late_is_sent_and_holds_nothing_back(world, clock):
    slow = add(world, "SLOW", 100)
    quick = add(world, "QUICK", 110)
    api = world.api("qse")
    follower = Follower(api, changed_since=NOW.isoformat())
    assert follower.poll() == ["SLOW", "QUICK"]
    assert follower.poll() == []

    clock.shift(60)
    with uncommitted(lambda: touch(world, slow)):
        clock.shift(60)
        touch(world, quick)
        assert follower.poll() == ["QUICK"]
        assert follower.poll() == []
        latest = api.read(f"outages/{quick}/")["changed_at"]
    # A client that also moves `changed_since` forward must lose nothing by it.
    follower.query["changed_since"] = latest
    assert follower.poll() == ["SLOW"]
    assert follower.poll() == []

    # The control: a client that goes by the latest time that it has seen never gets it.
    by_the_clock = api.rows(f"outages/?changed_since={latest}")
    assert [row["reference"] for row in by_the_clock] == ["QUICK"]


def test_changes_during_a_round_come_in_the_next_and_a_page_can_be_read_again(world):
    first, *_ = (add(world, name, days) for name, days in (("A", 100), ("B", 110), ("C", 120)))
    follower = Follower(world.api("qse"), page_size=2)
    page = follower.page()
    assert (page["count"], [row["reference"] for row in page["results"]]) == (3, ["A", "B"])
    touch(world, first)
    world.outage(NOW + timedelta(100), by="rival", resource="RIVAL_G1", reference="THEIRS")
    assert [row["reference"] for row in follower.api.rows(page["next"][17:])] == ["C"]
    assert follower.poll() == ["C"]
    assert follower.poll() == ["A"]

    assert errors(follower.api.get("outages/?cursor=start&page=2&ordering=id")).keys() == {
        "page",
        "ordering",
    }
    assert world.api("rival").get("outages/", follower.query).status_code == 410
    assert follower.api.get("registrations/", follower.query).status_code == 410
    assert follower.api.get("outages/?cursor=damaged").status_code == 410


def test_what_timers_and_the_clock_change_is_sent(world, clock):
    entity = world.api("entity")
    world.outage("2027-02-02T06:00", hours=4, reference="UNANSWERED", resource="ALPHA_W1")
    forced = world.outage(NOW, hours=200, type="forced", reference="DERATE")
    later = {"available_mw": "120", "available_from": "2027-02-03T12:00"}
    assert entity.change(f"outages/{forced['id']}/", **later).status_code == 200
    follower = Follower(entity)
    assert follower.poll("status") == ["received", "active"]

    clock.move_to(central("2027-02-02T11:00"))
    world.work()
    assert follower.poll("status") == ["cancelled"]
    clock.move_to(central("2027-02-03T12:00"))
    assert follower.poll("available_mw") == ["120"]
    clock.shift(60)
    assert follower.poll() == []


def test_a_qse_that_takes_over_is_sent_the_outages_that_were_there_before(world, clock):
    add(world, "INHERITED", 100)
    outages = Follower(world.api("rival"))
    resources = Follower(world.api("rival"), "resources/")
    assert (outages.poll(), resources.poll("code")) == ([], ["RIVAL_G1"])
    header, unit, *_ = RESOURCES.splitlines()
    world.load(f"{header},effective_from\n{unit.replace('QALPHA', 'RIVAL')},2027-03-01")
    assert (outages.poll(), resources.poll("code")) == (["INHERITED"], [])
    clock.move_to(central("2027-03-01T00:00"))
    assert resources.poll("code") == ["ALPHA_G1"]
    assert resources.poll("code") == []


def test_every_list_of_tracked_records_can_be_followed(world):
    lists = [
        prefix
        for prefix, view, _ in router.registry
        if issubclass(getattr(view, "model", object), Tracked) and hasattr(view, "list")
    ]
    assert len(lists) > 20
    staff = [world.api(name) for name in ("registrar", "settlement", "coordinator", "admin")]
    for prefix in lists:
        api = next(each for each in staff if each.get(f"{prefix}/").status_code == 200)
        follower = Follower(api, f"{prefix}/")
        assert len(follower.poll("changed_at")) == api.read(f"{prefix}/")["count"], prefix
        assert follower.poll() == [], prefix

    natures = Follower(world.api("qse"), "natures-of-work/", page_size=5)
    natures.poll("code")
    world.api("coordinator").create("natures-of-work/", {"code": "NEW", "name": "New work"})
    assert natures.poll("code") == ["NEW"]


def test_after_a_restore_an_old_cursor_is_refused_and_a_new_one_works(world):
    """As `tieline restore` leaves things. tests/slow/test_restoring.py runs the real one."""
    number = add(world, "KEPT", 100)
    follower = Follower(world.api("qse"))
    follower.poll()
    LastWrite.objects.update(transaction=2**40)
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER {changes.TRIGGER} ON outages_outageevent")
    changes.install_triggers()

    refusal = follower.api.get("outages/", follower.query)
    assert (refusal.status_code, refusal.json()["errors"][0]["code"]) == (410, "cursor_expired")
    follower = Follower(follower.api)
    assert (follower.poll(), follower.poll()) == (["KEPT"], [])
    touch(world, number)
    assert follower.poll() == ["KEPT"]
