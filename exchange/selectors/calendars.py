"""The calendar that a private feed shows."""

from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import icalendar
from django.conf import settings
from django.core.signing import BadSignature
from django.db.models import Q

from core import market_time, text
from exchange.models import Feed, feed_signer
from outages.models import Outage
from outages.models.querysets import UNSENT
from outages.rules.terms import DROPPED, WAITING, Status

LOOK_BACK = timedelta(days=90)
MAX_EVENTS = 5000
UTC_ZONE = """BEGIN:VTIMEZONE
TZID:UTC
BEGIN:STANDARD
DTSTART:19700101T000000
TZOFFSETFROM:+0000
TZOFFSETTO:+0000
END:STANDARD
END:VTIMEZONE
"""


def find(secret: str) -> Feed | None:
    """The active feed whose address holds this secret."""
    try:
        number, _, salt = feed_signer().unsign(secret).partition("-")
    except BadSignature:
        return None
    feed = Feed.objects.filter(pk=number, salt=salt, status="active", owner__is_active=True).first()
    return feed if feed and (settings.DEMO or not feed.owner.is_demo) else None


def _listed(feed: Feed, now: datetime) -> tuple[list[Outage], int]:
    """The Outages to list, current ones first, and how many more there was no room for."""
    visible = Outage.objects.visible_to(feed.owner).exclude(UNSENT)
    is_current = Q(ends_at__gt=now) | Q(status=Status.ACTIVE)
    current = visible.filter(is_current).order_by("starts_at", "id")
    past = visible.filter(~is_current, ends_at__gt=now - LOOK_BACK).order_by("-ends_at", "id")
    listed = list(current[:MAX_EVENTS])
    listed += past[: MAX_EVENTS - len(listed)]
    if len(listed) < MAX_EVENTS:
        return listed, 0
    return listed, current.count() + past.count() - MAX_EVENTS


def _notice_of(left_out: int, feed: Feed, now: datetime) -> icalendar.Event:
    event = icalendar.Event()
    event.add("uid", f"feed-{feed.pk}-full@{urlsplit(settings.SITE_URL).hostname}")
    event.add("dtstamp", now.astimezone(UTC))
    event.add("dtstart", market_time.operating_day(now))
    event.add("summary", f"This feed is full, and leaves out {text.count(left_out, 'Outage')}")
    return event


def calendar(feed: Feed, *, now: datetime) -> bytes:
    """The feed's iCalendar file."""
    document = icalendar.Calendar()
    document.add("prodid", "-//Tieline//Outages//EN")
    document.add("version", "2.0")
    document.add("x-wr-calname", feed.name)
    # RFC 5545 wants at least one component, and a feed may have no events.
    document.add_component(icalendar.Timezone.from_ical(UTC_ZONE))
    outages, left_out = _listed(feed, now)
    if left_out:
        document.add_component(_notice_of(left_out, feed, now))
    for outage in outages:
        document.add_component(_event(outage, now))
    return bytes(document.to_ical())


def _event(outage: Outage, now: datetime) -> icalendar.Event:
    state = outage.get_status_display().lower()
    end = outage.ends_at
    if outage.is_overdue(now):
        state = "overdue"
        # It is still out, and a calendar may not look again for some hours.
        end = market_time.day_end(market_time.operating_day(now))
    event = icalendar.Event()
    event.add("uid", f"outage-{outage.pk}@{urlsplit(settings.SITE_URL).hostname}")
    event.add("sequence", outage.version)
    event.add("dtstamp", outage.changed_at.astimezone(UTC))
    event.add("dtstart", outage.starts_at.astimezone(UTC))
    event.add("dtend", end.astimezone(UTC))
    event.add("summary", f"{outage.equipment}: {outage.get_type_display()} Outage, {state}")
    event.add("description", f"{outage.describe_mw()} {outage.description}".strip())
    event.add("status", _event_status(outage))
    event.add("url", settings.SITE_URL + outage.get_absolute_url())
    return event


def _event_status(outage: Outage) -> str:
    """Its status in iCalendar's words. A dropped Outage stays, so that calendars take it down."""
    if outage.status in DROPPED:
        return "CANCELLED"
    return "TENTATIVE" if outage.status in WAITING else "CONFIRMED"
