"""Keeps each Outage's study up to date. It never writes to an Outage."""

import logging
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from itertools import zip_longest

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Q
from django.urls import reverse

from accounts.services.notices import notify
from core import locks, text
from core.access import Role
from outages.models import Outage, Study
from outages.rules.verdicts import LIMITS, Verdict
from outages.selectors.bases import Bases
from outages.selectors.results import Result
from outages.selectors.screening import Screen
from outages.selectors.stamps import read_stamps
from outages.selectors.standing import to_screen

logger = logging.getLogger(__name__)

RETRY_AFTER = timedelta(minutes=5)
SECONDS_A_TURN = 30.0
SECONDS_AN_OUTAGE = 120.0


@dataclass(frozen=True)
class Turn:
    studied: int = 0
    left: int = 0
    # Those whose latest study an internal error stopped, in this turn or before.
    failed: int = 0


def study_stale(*, now: datetime, seconds: float | None = None) -> Turn:
    """Study what is new or stale until the time is up. Companies take turns."""
    locks.until_commit("outage studies")
    stamps = read_stamps(now=now)
    if not stamps.network:
        return Turn()
    rows = to_screen(now=now).order_by(F("answer_due_at").asc(nulls_last=True), "starts_at", "pk")
    outages = list(rows)
    if not outages:
        return Turn()
    # Read before any study, so that a change meanwhile leaves its result stale.
    bases = Bases(outages, stamps, now=now)
    basis = {each.pk: str(bases.of(each)) for each in outages}
    studies = Study.objects.filter(outage__in=rows.order_by())
    earlier = studies.defer("result").in_bulk()
    failed = studies.filter(result__has_failed=True)
    retried = set(failed.filter(studied_at__lte=now - RETRY_AFTER).values_list("pk", flat=True))
    stood_unsafe = Q(result__standing_verdict=Verdict.UNSAFE.value) | Q(
        verdict=Verdict.UNSAFE, outage__requested_change__isnull=True
    )
    known_unsafe = set(studies.filter(stood_unsafe).values_list("pk", flat=True))
    current = {pk for pk, study in earlier.items() if study.basis == basis.get(pk)} - retried
    stale = _in_turns(outages, earlier, current=current)
    screen = Screen(now=now, stamps=stamps)
    deadline = time.monotonic() + (SECONDS_A_TURN if seconds is None else seconds)
    studied = 0
    turned_unsafe = []
    for outage in stale:
        result = _study(screen, outage)
        Study(
            outage_id=outage.pk,
            verdict=result.verdict,
            basis=basis[outage.pk],
            result=asdict(result),
            studied_at=now,
        ).save()
        studied += 1
        on_the_schedule = result.standing_verdict if outage.answer_due_at else result.verdict
        if on_the_schedule == Verdict.UNSAFE and outage.pk not in known_unsafe:
            turned_unsafe.append(outage)
        if time.monotonic() >= deadline:
            break
    _tell_coordinators(turned_unsafe, now=now)
    return Turn(studied, len(stale) - studied, failed.count())


def _in_turns(
    outages: Sequence[Outage], earlier: Mapping[int, Study], *, current: set[int]
) -> list[Outage]:
    """The stale ones, one from each company in turn, from the company that has waited longest.

    A company's requests in the queue come first, and then those that were studied longest ago.
    """

    def studied_at(outage: Outage) -> float:
        return earlier[outage.pk].studied_at.timestamp() if outage.pk in earlier else 0.0

    last_served: dict[int, float] = defaultdict(float)
    by_company = defaultdict(list)
    for outage in sorted(outages, key=lambda each: (not each.answer_due_at, studied_at(each))):
        company = outage.requester_id
        last_served[company] = max(last_served[company], studied_at(outage))
        if outage.pk not in current:
            by_company[company].append(outage)
    lines = [by_company[each] for each in sorted(by_company, key=last_served.__getitem__)]
    return [outage for turn in zip_longest(*lines) for outage in turn if outage]


def _study(screen: Screen, outage: Outage) -> Result:
    """An error in one study must not stop those behind it."""
    try:
        with transaction.atomic():
            result = screen.study([outage.requested], seconds=SECONDS_AN_OUTAGE)
            if outage.requested_change and outage.ends_at > screen.concurrency.now:
                standing = screen.study([outage], seconds=SECONDS_AN_OUTAGE, until_unsafe=True)
                result.standing_verdict = standing.verdict
                if standing.findings:
                    result.standing_finding = standing.findings[0].description
            return result
    except (OperationalError, InterfaceError, OSError):
        raise
    except Exception:
        logger.exception("The study of Outage %s failed.", outage.pk)
        reason = "An internal error stopped its study, which will be tried again."
        return Result(reason=reason, has_failed=True)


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
