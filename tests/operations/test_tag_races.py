"""Two connections at once, with the lock and, as a control, without it."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from operations.models import Tag, Tie
from operations.selectors.ties import TieBook
from operations.services import cuts, tags
from tests.operations.tie_market import DAY, block, list_tie
from tests.world import NOW, World

WAITING_FOR_A_LOCK = """
SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


def is_anyone_waiting():
    with connection.cursor() as cursor:
        cursor.execute(WAITING_FOR_A_LOCK)
        return cursor.fetchone()[0] > 0


def race(world, tie):
    """Each QSE asks for all 600 MW, and stores nothing until the other has judged or is blocked."""
    judged = []
    judge = TieBook.judge

    def judging(book, *args):
        verdict = judge(book, *args)
        judged.append(verdict)
        for _ in range(3000):
            if len(judged) == 2 or is_anyone_waiting():
                return verdict
            threading.Event().wait(0.01)
        raise AssertionError("The other connection never came.")

    def submit(sender):
        values = {"code": tie.code, "tie": tie, "direction": "import", "operating_day": DAY}
        try:
            tags.save(None, values | {"profile": [block(600)]}, actor=world.users[sender], now=NOW)
        finally:
            connection.close()

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(2) as threads:
        patch.setattr(TieBook, "judge", judging)
        list(threads.map(submit, ["qse", "rival"]))
    return sorted(Tag.objects.filter(tie=tie).values_list("status", flat=True))


def test_two_tags_cannot_both_take_the_last_mw(transactional_db, clock, monkeypatch):
    world = World()
    list_tie(world, "DC_E")
    list_tie(world, "DC_N")
    connection.close()  # A request leaves its limit on waiting with the connection.
    assert race(world, Tie.objects.get(code="DC_E")) == ["approved", "denied"]

    monkeypatch.setattr(cuts, "take_turn", lambda: None)
    # The interval data has locks of its own, which the control leaves out too.
    monkeypatch.setattr(tags.final_tags, "publish", lambda *args, **kwargs: None)
    assert race(world, Tie.objects.get(code="DC_N")) == ["approved", "approved"]
