"""What a webhook's log says of each delivery."""

import json
from dataclasses import dataclass
from datetime import datetime
from urllib.parse import urlsplit

from defusedxml.ElementTree import fromstring
from django.db.models import QuerySet
from django.urls import reverse

from exchange.models import Delivery, Webhook


@dataclass(frozen=True)
class Subject:
    """What a delivery tells of, and the path of that record's page if it has one."""

    type: str
    record: str
    path: str = ""


def subject_of(delivery: Delivery) -> Subject:
    if delivery.webhook.is_ercot_xml:
        change = fromstring(delivery.body)
        mrid = change.findtext("{*}mRID", "")
        states = f"{change.findtext('{*}previousState')} to {change.findtext('{*}state')}"
        return Subject(states, mrid, reverse("outage", args=[mrid.rpartition(".")[2]]))
    body = json.loads(delivery.body)
    data = body["data"]
    kind = body["type"].partition(".")[0]
    if kind == "webhook":
        return Subject(body["type"], "Test message")
    about = data.get("equipment") or f"{data.get('qse')}, {data.get('operating_day')}"
    record = f"{kind.capitalize()} {data['id']}: {about}"
    return Subject(body["type"], record, urlsplit(data["url"]).path)


def last_tried_at(delivery: Delivery) -> datetime | None:
    return datetime.fromisoformat(delivery.attempts[-1]["at"]) if delivery.attempts else None


def failed(webhook: Webhook) -> QuerySet[Delivery]:
    """The deliveries that were tried and have not arrived."""
    return webhook.deliveries.exclude(status="succeeded").exclude(attempts=[])
