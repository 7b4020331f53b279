"""Keeps each webhook's log of deliveries, and schedules their retries."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from core import market_time
from exchange.models import Delivery, Webhook

RETRY_MINUTES = (1, 5, 30, 120, 600, 1440)


def queue(webhook: Webhook, found: Iterable[Delivery], *, now: datetime) -> None:
    """Stores what a scan of the history has found, and the time of that scan."""
    Delivery.objects.bulk_create(found, batch_size=1000)
    Webhook.objects.filter(pk=webhook.pk).update(scanned_at=now)


def record_attempt(delivery: Delivery, *, succeeded: bool, result: str, now: datetime) -> None:
    """Logs an attempt. After a failure it sets the next one, until the retries run out."""
    retries_used = len(delivery.attempts)
    delivery.attempts.append({"at": market_time.iso(now), "result": result})
    if succeeded:
        delivery.status = "succeeded"
        delivery.due_at = None
    elif retries_used < len(RETRY_MINUTES):
        delivery.due_at = now + timedelta(minutes=RETRY_MINUTES[retries_used])
    else:
        delivery.status = "failed"
        delivery.due_at = None
    delivery.save()
    Webhook.objects.filter(pk=delivery.webhook_id).update(last_failure="" if succeeded else result)
