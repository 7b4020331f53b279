"""Finds in the history tables the events that a webhook has not been given yet.

Reading history, and not hooking each service, means that no kind of change can be forgotten.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db.models import CharField, Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Concat
from django.urls import reverse

from core import market_time
from core.exact import plain
from core.files.models import Upload
from exchange.models import Webhook
from outages.api.serializers import SpanSerializer
from outages.models import Outage
from outages.models.querysets import UNSENT
from registry.models import Registration
from settlement.models import Statement

# A change is stamped when its transaction starts, and may commit this much later.
LONGEST_TRANSACTION = timedelta(hours=2)
# The fields from which an Outage's steps in MW are worked out.
STEP_FIELDS = (
    *("status", "planned_start", "planned_end", "actual_start", "actual_end", "cleared_from"),
    *("presumed_end", "available_mw", "earlier_mw"),
)
# A row of a history table. Their models are made at run time, so they have no static type.
Version = Any


@dataclass(frozen=True)
class Event:
    """Something that happened, with the JSON body that tells of it."""

    name: str
    body: dict[str, Any]


def new_events(webhook: Webhook) -> Iterator[Event]:
    """The new events of the kinds that the webhook asks for."""
    if webhook.outages:
        for version in new_outage_versions(webhook).annotate(subject=F("pgh_obj__equipment")):
            yield _event(
                version,
                kind="outage",
                change=_outage_change(version),
                at=version.changed_at,
                data=_summary(version) | _megawatts(version),
            )
    if webhook.registrations:
        versions = _visible_versions(webhook, Registration).annotate(subject=F("pgh_obj__code"))
        for version in _unsent(webhook, "registration", versions):
            yield _event(
                version,
                kind="registration",
                change=version.status,
                at=version.changed_at,
                data=_summary(version),
            )
    if webhook.statements:
        visible = Statement.objects.visible_to(webhook.owner).select_related("qse")
        published = visible.filter(published_at__gte=_since(webhook))
        for statement in _unsent(webhook, "statement", published):
            yield _event(
                statement,
                kind="statement",
                change="published",
                at=statement.published_at,
                data={
                    "qse": statement.qse.code,
                    "operating_day": str(statement.operating_day),
                    "total": str(statement.total),
                },
            )


def new_outage_versions(webhook: Webhook) -> QuerySet[Version]:
    """The versions of Outages that have no delivery yet, each with its name as `event`."""
    return _unsent(webhook, "outage", _visible_versions(webhook, Outage).exclude(UNSENT))


def version_before(version: Version) -> Version | None:
    earlier = type(version).objects.filter(pgh_obj=version.pgh_obj_id, pgh_id__lt=version.pgh_id)
    return earlier.order_by("pgh_id").last()


def _since(webhook: Webhook) -> datetime:
    return max(webhook.created_at, webhook.scanned_at - LONGEST_TRANSACTION)


def _stamps_of_late_files(webhook: Webhook) -> list[datetime]:
    """A file's changes are stamped when it was received, however long it then waited to load."""
    since = _since(webhook)
    late = Upload.objects.filter(
        received_at__gte=webhook.created_at, received_at__lt=since, job__finished_at__gte=since
    )
    return list(late.values_list("received_at", flat=True))


def _unsent(webhook: Webhook, kind: str, rows: QuerySet[Any]) -> QuerySet[Any]:
    named = rows.annotate(event=Concat(Value(f"{kind}-"), "pk", output_field=CharField()))
    return named.filter(~Exists(webhook.deliveries.filter(event=OuterRef("event")))).order_by("pk")


def _visible_versions(webhook: Webhook, model: Any) -> QuerySet[Version]:
    versions = model._meta.get_field("versions").related_model.objects
    visible = model.objects.visible_to(webhook.owner).values("pk")
    is_recent = Q(changed_at__gte=_since(webhook)) | Q(
        changed_at__in=_stamps_of_late_files(webhook)
    )
    recent = versions.filter(is_recent, pgh_obj__in=visible)
    return recent.exclude(status="draft")


def _event(row: Any, *, kind: str, change: str, at: datetime, data: dict[str, Any]) -> Event:
    identity = {
        "id": row.id,
        "version": row.version,
        "url": settings.SITE_URL + reverse(kind, args=[row.id]),
        "api_url": settings.SITE_URL + reverse(f"api-{kind}s-detail", args=[row.id]),
    }
    body = {"type": f"{kind}.{change}", "timestamp": market_time.iso(at), "data": data | identity}
    return Event(row.event, body)


def _summary(version: Version) -> dict[str, Any]:
    return {"equipment": version.subject, "status": version.status, "note": version.change_note}


def _outage_change(version: Version) -> str:
    """The Outage's status, unless this version only asks for a change or settles one."""
    before = version_before(version)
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


def _megawatts(version: Version) -> dict[str, Any]:
    """The MW of one version of an Outage, in the REST API's shape."""
    outage = Outage(equipment=version.subject)
    outage.assign({name: getattr(version, name) for name in STEP_FIELDS})
    return {
        "available_mw": plain(outage.available_mw),
        "steps": SpanSerializer(outage.derive().steps, many=True).data,
    }
