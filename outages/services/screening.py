"""Keeps each Outage's study up to date. It never writes to an Outage."""

import time
from dataclasses import asdict, dataclass
from datetime import datetime

from django.db.models import F
from django.urls import reverse

from accounts.services.notices import notify
from core import locks, text
from core.access import Role
from outages.models import Outage, Study
from outages.rules.verdicts import LIMITS, Verdict
from outages.selectors.bases import Bases
from outages.selectors.screening import Screen
from outages.selectors.stamps import read_stamps
from outages.selectors.standing import to_screen

SECONDS_A_TURN = 30.0
SECONDS_AN_OUTAGE = 120.0


@dataclass(frozen=True)
class Turn:
    studied: int = 0
    left: int = 0


def study_stale(*, now: datetime, seconds: float | None = None) -> Turn:
    """Study what is new or stale until the time is up: the queue first, and then the soonest."""
    locks.until_commit("outage studies")
    stamps = read_stamps(now=now)
    if not stamps.network:
        return Turn()
    rows = to_screen(now=now).order_by(F("answer_due_at").asc(nulls_last=True), "starts_at", "pk")
    requests = [each.requested for each in rows]
    if not requests:
        return Turn()
    # Read before any study, so that a change meanwhile leaves its result stale.
    bases = Bases(requests, stamps, now=now)
    earlier = Study.objects.filter(outage__in=rows.order_by()).defer("result").in_bulk()
    stale = []
    for asked in requests:
        basis = str(bases.of(asked))
        if asked.pk not in earlier or earlier[asked.pk].basis != basis:
            stale.append((asked, basis))
    screen = Screen(now=now, stamps=stamps)
    deadline = time.monotonic() + (SECONDS_A_TURN if seconds is None else seconds)
    studied = 0
    turned_unsafe = []
    for asked, basis in stale:
        result = screen.study([asked], seconds=SECONDS_AN_OUTAGE)
        Study(
            outage_id=asked.pk,
            verdict=result.verdict,
            basis=basis,
            result=asdict(result),
            studied_at=now,
        ).save()
        studied += 1
        was_unsafe = asked.pk in earlier and earlier[asked.pk].verdict == Verdict.UNSAFE
        if result.verdict == Verdict.UNSAFE and not was_unsafe and not asked.answer_due_at:
            turned_unsafe.append(asked)
        if time.monotonic() >= deadline:
            break
    _tell_coordinators(turned_unsafe, now=now)
    return Turn(studied, len(stale) - studied)


def _tell_coordinators(outages: list[Outage], *, now: datetime) -> None:
    """These are already on the schedule, so the queue would not bring them to anyone."""
    if not outages:
        return
    subject = text.count(len(outages), "scheduled Outage")
    link = reverse("outages", query={"attention": "unsafe"})
    if len(outages) == 1:
        subject = str(outages[0])
        link = outages[0].get_absolute_url()
    notify(Role.COORDINATOR, f"Unsafe in the network screen: {subject}", LIMITS, link=link, now=now)
