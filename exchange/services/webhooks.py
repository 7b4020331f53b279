"""Keeps webhooks and the hosts that they may call."""

import json
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from accounts.models import User
from core import locks, market_time, text
from core.errors import Conflict, InvalidInput, Problems
from exchange.models import Webhook, WebhookHost, new_salt
from exchange.permissions import APPROVE_HOSTS, KEEP_WEBHOOKS
from exchange.selectors import hosts

MAX_EACH = 20
OVERLAP_HOURS = 24
MAX_OVERLAP_HOURS = 7 * 24


@transaction.atomic
def save_host(
    host: WebhookHost | None, values: dict[str, Any], *, actor: User, now: datetime
) -> WebhookHost:
    """Adds a host to the list, or changes one."""
    APPROVE_HOSTS.require(actor)
    locks.until_commit("webhook hosts")
    host = host or WebhookHost()
    origin = values.get("origin", host.origin).lower().rstrip("/")
    if hosts.origin_of(origin) != origin:
        message = "Give the scheme, the host and any port, such as https://hooks.example.com."
        raise InvalidInput({"origin": [message]})
    if WebhookHost.objects.filter(origin=origin).exclude(pk=host.pk).exists():
        raise InvalidInput({"origin": ["It is already on the list."]})
    return host.update(values | {"origin": origin}, actor=actor, now=now)


@transaction.atomic
def save(webhook: Webhook | None, values: dict[str, Any], *, actor: User, now: datetime) -> Webhook:
    """Adds a webhook, or changes one."""
    KEEP_WEBHOOKS.require(actor)
    webhook = webhook or Webhook(owner=actor, created_at=now, scanned_at=now, salt=new_salt())
    _require_kept(webhook)
    values = values | {"message_format": values.get("message_format") or webhook.message_format}
    new = webhook.preview(values)
    problems = Problems()
    if webhook.pk and new.message_format != webhook.message_format:
        problems.add("message_format", "The format cannot be changed. Add another webhook.")
    elif new.is_ercot_xml and (new.registrations or new.statements):
        problems.add("message_format", "ERCOT's XML carries only Outage events.")
    if not (origin := hosts.origin_of(new.url)):
        problems.add(
            "url", "Give an address that begins with https:// or http://, and has no user name."
        )
    elif not (new.is_paused or hosts.is_approved(new.url)):
        problems.add(
            "url",
            f"ERCOT has not approved {origin}. Ask a registrar to add it to the webhook hosts.",
        )
    if not (new.outages or new.registrations or new.statements):
        problems.add("outages", "Choose at least one kind of event.")
    kept = Webhook.objects.visible_to(actor).filter(is_removed=False)
    if not webhook.pk and kept.count() >= MAX_EACH:
        problems.add("url", f"You have {MAX_EACH} webhooks already. Change or remove one.")
    problems.raise_if_any()
    return webhook.update(values, actor=actor, now=now)


@transaction.atomic
def rotate_secret(
    webhook: Webhook, *, actor: User, now: datetime, overlap_hours: int = OVERLAP_HOURS
) -> Webhook:
    """Give it a new secret. The one that it replaces also signs messages during the overlap."""
    KEEP_WEBHOOKS.require(actor)
    if webhook.is_ercot_xml:
        raise Conflict("ERCOT's XML is signed with Tieline's certificate, so it has no secret.")
    if not 0 <= overlap_hours <= MAX_OVERLAP_HOURS:
        raise InvalidInput({"overlap_hours": [f"Give 0 to {MAX_OVERLAP_HOURS} hours."]})
    webhook.lock()
    _require_kept(webhook)
    webhook.rotations += 1
    webhook.old_salt = webhook.salt
    webhook.salt = new_salt()
    webhook.old_secret_expires_at = now + timedelta(hours=overlap_hours)
    if overlap_hours:
        fate = f"also signs messages for {text.count(overlap_hours, 'hour')}"
    else:
        fate = "no longer signs messages"
    return webhook.record(f"Secret rotated. The old one {fate}.", actor=actor, now=now)


@transaction.atomic
def send_test(webhook: Webhook, *, actor: User, now: datetime) -> Webhook:
    """Queues a `webhook.test` event, which is signed and sent like any other."""
    _begin_sending(webhook, actor)
    if webhook.is_ercot_xml:
        raise Conflict("ERCOT's XML has no test message.")
    body = {"type": "webhook.test", "timestamp": market_time.iso(now), "data": {"id": webhook.pk}}
    webhook.deliveries.create(event=f"test-{new_salt()[:16]}", body=json.dumps(body), due_at=now)
    return webhook.record("A test message was queued.", actor=actor, now=now)


@transaction.atomic
def retry(webhook: Webhook, *, actor: User, now: datetime) -> Webhook:
    """Makes due now each delivery that waits or was given up."""
    _begin_sending(webhook, actor)
    # In ERCOT's XML, one that was given up would arrive after its Outage's later states.
    statuses = ["queued"] if webhook.is_ercot_xml else ["queued", "failed"]
    count = webhook.deliveries.filter(status__in=statuses).update(status="queued", due_at=now)
    if not count:
        raise Conflict("There is nothing to send again.")
    return webhook.record(f"Retrying {text.count(count, 'event')}.", actor=actor, now=now)


@transaction.atomic
def remove(webhook: Webhook, *, actor: User, now: datetime, reason: str = "") -> Webhook:
    """Ends it for good. Its log and its history stay."""
    KEEP_WEBHOOKS.require(actor)
    webhook.lock()
    _require_kept(webhook)
    webhook.is_removed = True
    webhook.deliveries.filter(status="queued").update(status="failed", due_at=None)
    return webhook.record(f"Removed. {reason}".strip(), actor=actor, now=now)


def _require_kept(webhook: Webhook) -> None:
    if webhook.is_removed:
        raise Conflict("This webhook has been removed.")


def _begin_sending(webhook: Webhook, actor: User) -> None:
    KEEP_WEBHOOKS.require(actor)
    webhook.lock()
    _require_kept(webhook)
    if webhook.is_paused:
        raise Conflict("This webhook is paused, so nothing can be sent.")
