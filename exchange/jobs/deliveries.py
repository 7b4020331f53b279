"""Finds each webhook's new events in the history tables, and delivers them with retries.

Reading history, and not hooking each service, means that no kind of change can be forgotten.
"""

import json
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db.models import CharField, Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Concat
from django.urls import reverse

from accounts.models import User
from core import market_time, text
from core.exact import plain
from core.jobs import services as jobs
from core.jobs.models import Job
from exchange.ews import notifications
from exchange.jobs import sending
from exchange.models import Delivery, Webhook
from outages.api.serializers import SpanSerializer
from outages.models import Outage
from registry.models import Registration
from settlement.models import Statement

# A change is stamped when its transaction starts, and may commit this much later.
LONGEST_TRANSACTION = timedelta(hours=2)
RETRY_MINUTES = (1, 5, 30, 120, 600, 1440)
TIMEOUT_SECONDS = sending.TIMEOUT_SECONDS
AT_ONCE = 200
LONGEST_ROUND = timedelta(seconds=30)


def _live() -> Any:
    rows = Webhook.objects.filter(is_paused=False, owner__is_active=True).select_related(
        "owner__organisation"
    )
    return rows if settings.DEMO else rows.filter(owner__is_demo=False)


def _since(webhook: Webhook) -> datetime:
    return max(webhook.created_at, webhook.scanned_at - LONGEST_TRANSACTION)


def _unsent(webhook: Webhook, kind: str, rows: Any) -> Any:
    named = rows.annotate(event=Concat(Value(f"{kind}-"), "pk", output_field=CharField()))
    return named.filter(~Exists(webhook.deliveries.filter(event=OuterRef("event")))).order_by("pk")


def _visible_versions(webhook: Webhook, model: Any) -> Any:
    versions = model._meta.get_field("versions").related_model.objects
    visible = model.objects.visible_to(webhook.owner).values("pk")
    recent = versions.filter(changed_at__gte=_since(webhook), pgh_obj__in=visible)
    return recent.exclude(status="draft")


def _before(version: Any) -> Any:
    earlier = type(version).objects.filter(pgh_obj=version.pgh_obj_id, pgh_id__lt=version.pgh_id)
    return earlier.order_by("pgh_id").last()


def _new_events(webhook: Webhook) -> Iterator[tuple[str, dict[str, Any]]]:
    def about(
        kind: str, change: str, at: datetime, row: Any, **data: Any
    ) -> tuple[str, dict[str, Any]]:
        data |= {
            "id": row.id,
            "version": row.version,
            "url": settings.SITE_URL + reverse(kind, args=[row.id]),
            "api_url": settings.SITE_URL + reverse(f"api-{kind}s-detail", args=[row.id]),
        }
        return row.event, {
            "type": f"{kind}.{change}",
            "timestamp": market_time.iso(at),
            "data": data,
        }

    tracked: list[tuple[str, Any, str]] = [
        ("outage", Outage, "equipment"),
        ("registration", Registration, "code"),
    ]
    for kind, model, name in tracked:
        if getattr(webhook, f"{kind}s"):
            versions = _visible_versions(webhook, model).annotate(subject=F(f"pgh_obj__{name}"))
            for row in _unsent(webhook, kind, versions):
                yield about(
                    kind,
                    _outage_event(row) if model is Outage else row.status,
                    row.changed_at,
                    row,
                    equipment=row.subject,
                    status=row.status,
                    note=row.change_note,
                    **(_megawatts(row) if model is Outage else {}),
                )
    if webhook.statements:
        for row in _unsent(
            webhook,
            "statement",
            Statement.objects.visible_to(webhook.owner)
            .filter(published_at__gte=_since(webhook))
            .select_related("qse"),
        ):
            yield about(
                "statement",
                "published",
                row.published_at,
                row,
                qse=row.qse.code,
                operating_day=str(row.operating_day),
                total=str(row.total),
            )


def _outage_event(version: Any) -> str:
    """Its status, unless this version only asks for a change or settles one."""
    before = _before(version)
    if before is None or before.requested_change == version.requested_change:
        return version.status
    if version.change_note.startswith("Change approved"):
        return "change_approved"
    if before.status != version.status or version.change_note.startswith("Changed."):
        return version.status
    if version.requested_change:
        return "change_requested"
    is_rejected = version.change_note.startswith("Change rejected")
    return "change_rejected" if is_rejected else "change_dropped"


def _megawatts(version: Any) -> dict[str, Any]:
    """The MW of one version of an Outage, in the REST API's shape."""
    outage = Outage(equipment=version.subject)
    names = ("status", "planned_start", "planned_end", "actual_start", "actual_end", "cleared_from")
    outage.assign(
        {
            name: getattr(version, name)
            for name in (*names, "presumed_end", "available_mw", "earlier_mw")
        }
    )
    return {
        "available_mw": plain(outage.available_mw),
        "steps": SpanSerializer(outage.derive().steps, many=True).data,
    }


def _new_state_changes(webhook: Webhook, *, now: datetime) -> Iterator[Delivery]:
    """ERCOT's XML tells only of an Outage's changes of state."""
    versions = _unsent(webhook, "outage", _visible_versions(webhook, Outage))
    for version in versions.select_related("pgh_obj__requester", "pgh_obj__message"):
        if body := notifications.state_change(version.pgh_obj, version, _before(version)):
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
    for event, body in _new_events(webhook):
        yield Delivery(webhook=webhook, event=event, body=json.dumps(body), due_at=now)


def _due(webhook: Webhook, now: datetime) -> QuerySet[Delivery]:
    ahead = webhook.deliveries.filter(
        series=OuterRef("series"), pk__lt=OuterRef("pk"), due_at__isnull=False
    )
    is_next = Q(series="") | ~Exists(ahead)
    return webhook.deliveries.filter(is_next, due_at__lte=now).order_by("id")


def queue_due(*, now: datetime) -> None:
    busy = {job.arguments["id"] for job in Job.objects.unfinished().filter(kind="deliver")}
    for webhook in _live():
        Delivery.objects.bulk_create(_new_deliveries(webhook, now=now), batch_size=1000)
        Webhook.objects.filter(pk=webhook.pk).update(scanned_at=now)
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
        if not (delivery and _attempt(webhook, delivery)):
            break
        sent += 1
    return f"Delivered {text.count(sent, 'event')}."


def _attempt(webhook: Webhook, delivery: Delivery) -> bool:
    now = market_time.now()
    attempt = sending.send(webhook, delivery, now=now)
    delivery.attempts.append({"at": market_time.iso(now), "result": attempt.result})
    if attempt.succeeded or len(delivery.attempts) > len(RETRY_MINUTES):
        delivery.status = "succeeded" if attempt.succeeded else "failed"
        delivery.due_at = None
    else:
        delivery.due_at = now + timedelta(minutes=RETRY_MINUTES[len(delivery.attempts) - 1])
    delivery.save()
    return attempt.succeeded
