"""Two QSEs of one Counter-Party, on two connections, with the lock and without it."""

import threading
from contextlib import suppress
from functools import partial

from day_ahead.models import Bid
from day_ahead.selectors import credit
from day_ahead.services import bids
from tests.day_ahead.market import BIDS, bid, open_market
from tests.system.test_races import at_once
from tests.world import World


def test_two_qses_cannot_both_take_the_last_of_the_credit(transactional_db, clock, monkeypatch):
    world = World()
    open_market(world)
    clients = [world.api("qse"), world.api("rival")]
    ledger_of = credit.ledger_of

    def race(day, *, patience):
        """Each waits, once it has read what is used, until the other has or plainly cannot."""
        barrier = threading.Barrier(2)

        def read_and_wait(*args):
            ledger = ledger_of(*args)
            with suppress(threading.BrokenBarrierError):
                barrier.wait(patience)
            return ledger

        monkeypatch.setattr(credit, "ledger_of", read_and_wait)
        calls = (partial(each.post, BIDS, bid(60, operating_day=day)) for each in clients)
        assert at_once(*calls) == [201, 201]
        return sorted(Bid.objects.filter(operating_day=day).values_list("status", flat=True))

    assert race("2027-02-02", patience=1.5) == ["accepted", "rejected"]
    monkeypatch.setattr(bids, "lock_credit", lambda party: None)
    assert race("2027-02-03", patience=60) == ["accepted", "accepted"]
