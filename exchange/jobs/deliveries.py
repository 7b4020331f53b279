"""Queues each webhook's new events, and delivers those that are due."""

import json
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models import User
from core import market_time, text
from core.jobs import services as jobs
from core.jobs.models import Job
from exchange.ews import notifications
from exchange.jobs import sending
from exchange.models import Delivery, Webhook
from exchange.selectors import events
from exchange.services import deliveries

AT_ONCE = 200
LONGEST_ROUND = timedelta(seconds=30)


def _live() -> QuerySet[Webhook]:
    running = Webhook.objects.running().select_related("owner__organisation")
    return running if settings.DEMO else running.filter(owner__is_demo=False)


def _new_state_changes(webhook: Webhook, *, now: datetime) -> Iterator[Delivery]:
    """The deliveries in ERCOT's XML, which tells only of an Outage's changes of state."""
    versions = events.new_outage_versions(webhook)
    for version in versions.select_related("pgh_obj__requester", "pgh_obj__message"):
        earlier = events.version_before(version)
        if body := notifications.state_change(version.pgh_obj, version, earlier):
            yield Delivery(
                webhook=webhook,
                event=version.event,
                body=body,
                due_at=now,
                series=f"outage-{version.pgh_obj_id}",
            )


def _new_deliveries(webhook: Webhook, *, now: datetime) -> Iterator[Delivery]:
    if webhook.is_ercot_xml:
        yield from _new_state_changes(webhook, now=now)
        return
    for event in events.new_events(webhook):
        yield Delivery(webhook=webhook, event=event.name, body=json.dumps(event.body), due_at=now)


def _due(webhook: Webhook, now: datetime) -> QuerySet[Delivery]:
    ahead = webhook.deliveries.filter(
        series=OuterRef("series"), pk__lt=OuterRef("pk"), due_at__isnull=False
    )
    is_next = Q(series="") | ~Exists(ahead)
    return webhook.deliveries.filter(is_next, due_at__lte=now).order_by("id")


def queue_due(*, now: datetime) -> None:
    """Scans for new events, and starts a job for each webhook that has some to send."""
    busy = {job.arguments["id"] for job in Job.objects.unfinished().filter(kind="deliver")}
    for webhook in _live():
        deliveries.queue(webhook, _new_deliveries(webhook, now=now), now=now)
        if webhook.pk not in busy and _due(webhook, now).exists():
            jobs.enqueue(
                "deliver",
                title="Deliver webhook events",
                actor=User.objects.system(),
                now=now,
                id=webhook.pk,
            )


def deliver(job: Job, progress: jobs.Progress) -> str:
    """One round of a webhook's events. A failure ends it, so a dead listener costs little."""
    webhook = _live().filter(pk=job.arguments["id"]).first()
    start = market_time.now()
    sent = 0
    while webhook and sent < AT_ONCE and market_time.now() - start <= LONGEST_ROUND:
        delivery = _due(webhook, start).first()
        if delivery is None:
            break
        if not _attempt(webhook, delivery):
            result = delivery.attempts[-1]["result"]
            return f"Delivered {text.count(sent, 'event')}, and then one failed. {result}"
        sent += 1
    return f"Delivered {text.count(sent, 'event')}."


def _attempt(webhook: Webhook, delivery: Delivery) -> bool:
    now = market_time.now()
    attempt = sending.send(webhook, delivery, now=now)
    deliveries.record_attempt(delivery, succeeded=attempt.succeeded, result=attempt.result, now=now)
    return attempt.succeeded
