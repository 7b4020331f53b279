"""What the exchange puts on the home page."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from accounts.models import User
from core.web.overview import SHOWN, Item, Panel, panel
from exchange.models import Webhook, WebhookHost
from exchange.permissions import APPROVE_HOSTS, KEEP_WEBHOOKS
from exchange.selectors import hosts


def panels(user: User, now: datetime) -> Iterator[Panel]:
    if APPROVE_HOSTS.allows(user):
        items = _awaited_hosts()
        url = reverse("webhook-hosts")
        yield Panel("Webhook hosts to approve", items[:SHOWN], len(items), url, needs_action=True)
    if KEEP_WEBHOOKS.allows(user):
        yield panel(
            "Failing webhooks",
            Webhook.objects.visible_to(user).running().exclude(last_failure=""),
            lambda webhook: webhook.last_failure,
            url=reverse("webhooks"),
            needs_action=True,
        )


def _awaited_hosts() -> list[Item]:
    """The hosts that webhooks name and that no registrar has approved or refused yet."""
    waiting = Webhook.objects.filter(is_paused=True, is_removed=False, owner__is_active=True)
    askers = defaultdict(set)
    for url, code in waiting.values_list("url", "owner__organisation__code"):
        askers[hosts.origin_of(url) or url].add(code)
    decided = set(WebhookHost.objects.filter(origin__in=askers).values_list("origin", flat=True))
    return [
        Item(
            origin,
            f"A paused webhook of {', '.join(sorted(askers[origin]))} is waiting for it.",
            reverse("webhook-host-new", query={"origin": origin}),
        )
        for origin in sorted(askers.keys() - decided)
    ]


def search(user: User, words: str, now: datetime) -> Iterator[Panel]:
    """Nothing of the exchange is searched."""
    return iter(())
