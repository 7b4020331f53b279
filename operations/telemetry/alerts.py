"""A Resource that is OUT for over two hours owes the Outage Scheduler an entry (3.1.4.4)."""

from datetime import date, datetime, timedelta

import numpy as np
from django.db.models import Q

from accounts.services.notices import notify
from core import market_time, text
from core.access import Role
from core.files.models import Upload
from metering.rules.determinants import status_codes
from operations.models import TelemetryDay
from operations.rules.response import spans
from operations.telemetry import store
from outages.models import Outage
from outages.rules.terms import COUNTED
from registry.models import Registration

GRACE = 2 * 3600
OUT = status_codes("OUT", "OUTL")
# A status is often sent only now and then, so one stands for this long.
STATUS_HOLDS = 3600


def unscheduled_outages(resource: int, day: date) -> list[tuple[datetime, datetime]]:
    """The spells of OUT that reach into the day, and that no Outage accounts for."""
    lead = GRACE + STATUS_HOLDS
    span = store.Span(
        market_time.day_start(day) - timedelta(seconds=lead), lead + store.seconds_in(day)
    )
    status = span.points(resource, ["status"])["status"]
    found = []
    for first, last in spans(np.isin(store.held(status, STATUS_HOLDS), OUT)):
        last_seen = first + int(np.flatnonzero(~np.isnan(status[first:last]))[-1])
        start, end = (span.start + timedelta(seconds=second) for second in (first, last_seen))
        entries = Outage.objects.filter(
            Q(ends_at__gt=start) | Q(status="active"),
            resource=resource,
            status__in=COUNTED,
            starts_at__lt=end,
        )
        if last_seen - first > GRACE and last_seen >= lead and not entries.exists():
            found.append((start, end))
    return found


def flag_unscheduled_outages(upload: Upload, *, now: datetime) -> None:
    statuses = TelemetryDay.objects.filter(upload=upload, point="status")
    for resource, day, packed in statuses.values_list(
        "resource", "operating_day", "packed"
    ).iterator(100):
        if not np.isin(store.ticks(packed, "status"), OUT).any():
            continue
        unit = Registration.objects.in_force(day).filter(resource=resource).first()
        if unit and (spells := unscheduled_outages(resource, day)):
            subject = f"{unit.code} is OUT with no entry in the Outage Scheduler"
            body = f"It telemetered OUT from {text.when(spells[-1][0])} for over two hours."
            link, key = (
                f"/reports/resource-telemetry/?resource={unit.code}&day={day}",
                f"out {resource} {day}",
            )
            notify(
                [unit.resource_entity_id, unit.qse_id],
                subject,
                body,
                link=link,
                now=now,
                key=f"{key} owner",
            )
            notify(Role.COORDINATOR, subject, body, link=link, now=now, key=key)
