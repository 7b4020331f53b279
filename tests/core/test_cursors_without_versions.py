"""What a cursor sends though the record has no new version."""

from datetime import timedelta

from tests.accounts.identities import identity
from tests.core.test_cursors import Follower, world
from tests.world import PLAIN_DAY, prices, quantities

__all__ = ["world"]


def test_a_cursor_sends_a_proposals_amount_and_a_certificates_expiry(world, clock):
    world.load(prices(PLAIN_DAY, LZ=10, LZEW=10))
    world.load(quantities(PLAIN_DAY, RTAML=1))
    world.load(quantities(PLAIN_DAY, RTAML=3), by="qse")
    proposals = Follower(world.api("qse"), "proposals/")
    assert proposals.poll("amount") == [None]
    world.finish()
    assert proposals.poll("amount") == ["1920.00"]  # 2 MWh more at $10 in 96 intervals.
    assert proposals.poll("amount") == []

    admin = world.api("admin")
    admin.create("certificates/", {"name": "A", "certificate": identity(last_day=1).pem.decode()})
    certificates = Follower(admin, "certificates/")
    assert certificates.poll("status") == ["active"]
    clock.shift(timedelta(days=2))
    assert certificates.poll("status") == ["expired"]
    assert certificates.poll("status") == []
