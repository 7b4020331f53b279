"""One message sent twice at once, with the nonce's lock and, as a control, without it."""

from types import SimpleNamespace

from exchange.ews import nonces
from exchange.ews.entries import Entries
from outages.models import Outage
from tests.exchange.test_ews import forced, message
from tests.exchange.test_ews_messages import with_nonce
from tests.system.test_races import at_once, both_ways, meet_after, world

__all__ = ["meet_after", "world"]


@both_ways
def test_copies_sent_at_once_make_one_outage_and_both_are_answered(
    world, monkeypatch, meet_after, is_locked
):
    """With no lock, only the database's constraint stops the second, and its request fails."""
    body = with_nonce(message("create", forced()))
    clients = [world.api("qse"), world.api("qse")]
    for client in clients:
        client.raise_request_exception = False
    meet_after(Entries, "of_outage")
    if not is_locked:
        monkeypatch.setattr(nonces, "locks", SimpleNamespace(until_commit=lambda name: None))
    statuses = at_once(*(lambda c=c: c.generic("POST", "ews/", body) for c in clients))
    assert statuses == ([200, 200] if is_locked else [200, 500])
    assert Outage.objects.count() == 1
