"""Finds each webhook's new events in the history tables, and delivers them with retries.

Reading history, and not hooking each service, means that no kind of change can be forgotten.
"""

import base64
import hmac
import json
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import urllib3
from django.conf import settings
from django.db.models import CharField, Exists, F, OuterRef, Value
from django.db.models.functions import Concat
from django.urls import reverse

from accounts.models import User
from core import market_time, text
from core.exact import plain
from core.jobs import services as jobs
from core.jobs.models import Job
from exchange import webhooks
from exchange.models import Delivery, Webhook
from outages.models import Outage
from outages.serializers import SpanSerializer
from registry.models import Registration
from settlement.models import Statement

# A change is stamped when its transaction starts, and may commit this much later.
LONGEST_TRANSACTION = timedelta(hours=2)
RETRY_MINUTES = (1, 5, 30, 120, 600, 1440)
TIMEOUT_SECONDS, AT_ONCE = 5, 200


def _live() -> Any:
    rows = Webhook.objects.filter(is_paused=False, owner__is_active=True).select_related(
        "owner__organisation"
    )
    return rows if settings.DEMO else rows.filter(owner__is_demo=False)


def _new_events(webhook: Webhook) -> Iterator[tuple[str, dict[str, Any]]]:
    since = max(webhook.created_at, webhook.scanned_at - LONGEST_TRANSACTION)

    def unsent(kind: str, rows: Any) -> Any:
        named = rows.annotate(event=Concat(Value(f"{kind}-"), "pk", output_field=CharField()))
        return named.filter(~Exists(webhook.deliveries.filter(event=OuterRef("event")))).order_by(
            "pk"
        )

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
            versions = (
                model._meta.get_field("versions")
                .related_model.objects.filter(changed_at__gte=since)
                .exclude(status="draft")
                .annotate(subject=F(f"pgh_obj__{name}"))
            )
            visible = model.objects.visible_to(webhook.owner).values("pk")
            for row in unsent(kind, versions.filter(pgh_obj__in=visible)):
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
        for row in unsent(
            "statement",
            Statement.objects.visible_to(webhook.owner)
            .filter(published_at__gte=since)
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
    earlier = type(version).objects.filter(pgh_obj=version.pgh_obj_id, pgh_id__lt=version.pgh_id)
    before = earlier.order_by("pgh_id").last()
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


def queue_due(*, now: datetime) -> None:
    busy = {job.arguments["id"] for job in Job.objects.unfinished().filter(kind="deliver")}
    for webhook in _live():
        Delivery.objects.bulk_create(
            (
                Delivery(webhook=webhook, event=event, body=json.dumps(body), due_at=now)
                for event, body in _new_events(webhook)
            ),
            batch_size=1000,
        )
        Webhook.objects.filter(pk=webhook.pk).update(scanned_at=now)
        if webhook.pk not in busy and webhook.deliveries.filter(due_at__lte=now).exists():
            jobs.enqueue(
                "deliver",
                title="Deliver webhook events",
                actor=User.objects.system(),
                now=now,
                id=webhook.pk,
            )


def deliver(job: Job, progress: jobs.Progress) -> str:
    """A failure ends the round, so that a dead receiver holds a worker only briefly."""
    webhook, sent, now = _live().filter(pk=job.arguments["id"]).first(), 0, market_time.now()
    for delivery in (
        webhook.deliveries.filter(due_at__lte=now).order_by("id")[:AT_ONCE] if webhook else ()
    ):
        succeeded, result = _post(webhook, delivery)
        delivery.attempts.append({"at": market_time.iso(market_time.now()), "result": result})
        if succeeded or len(delivery.attempts) > len(RETRY_MINUTES):
            delivery.status, delivery.due_at = "succeeded" if succeeded else "failed", None
        else:
            delivery.due_at = now + timedelta(minutes=RETRY_MINUTES[len(delivery.attempts) - 1])
        delivery.save()
        sent += succeeded
        if not succeeded or market_time.now() - now > timedelta(seconds=30):
            break
    return f"Delivered {text.count(sent, 'event')}."


def _post(webhook: Webhook, delivery: Delivery) -> tuple[bool, str]:
    """Signed as the Standard Webhooks specification describes."""
    if not webhooks.is_approved(webhook.url):
        return False, "Not sent: its host is not approved."
    stamp = str(int(market_time.now().timestamp()))
    signature = hmac.digest(
        webhook.key, f"{delivery.event}.{stamp}.{delivery.body}".encode(), "sha256"
    )
    headers = {
        "Content-Type": "application/json",
        "webhook-id": delivery.event,
        "webhook-timestamp": stamp,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    try:
        with urllib3.PoolManager() as pool:
            reply = pool.request(
                "POST",
                webhook.url,
                body=delivery.body,
                headers=headers,
                redirect=False,
                retries=False,
                timeout=TIMEOUT_SECONDS,
                preload_content=False,
            )
            reply.close()
    except urllib3.exceptions.HTTPError as error:
        return False, f"No answer ({type(error).__name__})."
    return 200 <= reply.status < 300, f"HTTP {reply.status}." + " Redirects are not followed." * (
        300 <= reply.status < 400
    )
