"""Calendar feeds, and a webhook that can call nothing."""

from exchange.services import feeds, webhooks
from tieline.demo.market import Market

# The demo must make no request: the webhook is paused, its host is not approved, and no name
# under .invalid can exist.
ORIGIN = "https://hooks.jackalope.invalid"


def build(market: Market) -> None:
    users = market.users
    then = market.at(-20)
    for owner, name in (
        ("JACKALOPE", "Plant calendar"),
        ("QPEGASUS", "Desk calendar"),
        ("coordinator", "All Outages"),
    ):
        feeds.save(None, {"name": name}, actor=users[owner], now=then)
    host = {"origin": ORIGIN, "is_approved": False}
    webhooks.save_host(None, host, actor=users["registrar"], now=then)
    webhook = {"url": f"{ORIGIN}/outages", "outages": True, "is_paused": True}
    webhooks.save(None, webhook, actor=users["JACKALOPE"], now=then)
