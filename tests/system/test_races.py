"""Each race is run with its lock and, as a control, without it."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection

from outages import daily_limit
from tests.outages.test_requests import path
from tests.outages.test_rules import set_rule
from tests.world import World

both_ways = pytest.mark.parametrize("is_locked", [True, False], ids=["locked", "control"])


@pytest.fixture
def world(transactional_db, clock):
    return World()


@pytest.fixture
def meet_after(monkeypatch):
    """Holds each thread after a call until the other has made it too, or plainly cannot."""

    def install(owner, name):
        barrier, original = threading.Barrier(2), getattr(owner, name)

        def waiting(*args, **kwargs):
            result = original(*args, **kwargs)
            with suppress(threading.BrokenBarrierError):
                barrier.wait(1.5)
            return result

        monkeypatch.setattr(owner, name, waiting)

    return install


def at_once(*calls):
    def run(call):
        try:
            return call().status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as threads:
        return sorted(threads.map(run, calls))


@both_ways
def test_two_approvals_cannot_both_take_the_last_of_the_room(
    world, monkeypatch, meet_after, is_locked
):
    set_rule(world, "NPRR1108", "1")
    set_rule(world, "PLANNED_OUTAGE_LIMIT_MW", "250")
    first, second = (
        path(world.outage("2027-06-01T06:00", resource=code)) for code in ("ALPHA_G1", "ALPHA_W1")
    )
    one, other = world.api("coordinator"), world.api("coordinator")
    meet_after(daily_limit, "excess")
    if not is_locked:
        monkeypatch.setattr(daily_limit, "lock", lambda: None)
    statuses = at_once(lambda: one.step(first, "approve"), lambda: other.step(second, "approve"))
    assert statuses == ([200, 409] if is_locked else [200, 200])
