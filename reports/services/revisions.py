"""Posts a past period again when late data or a recalculation has changed what it rests on."""

import hashlib
from collections.abc import Callable
from datetime import date, datetime

from accounts.models import ERCOT
from accounts.services.notices import notify
from core import market_time
from core.access import Role
from core.jobs.models import Job, JobStatus
from operations.models import FrequencyEvent
from reports.models import Posting
from reports.selectors import posting_inputs
from reports.selectors.performance import BREACHES, TO_REVIEW
from reports.services import postings

FREQUENCY_EVENT = "frequency event"
FREQUENCY_RESPONSE = "frequency response"
INPUTS: dict[str, Callable[[str, datetime], object]] = {
    "outage statistics": posting_inputs.outage_statistics,
    "exceedances": posting_inputs.exceedances,
    "performance scores": posting_inputs.performance,
    FREQUENCY_RESPONSE: posting_inputs.frequency_response,
    FREQUENCY_EVENT: posting_inputs.frequency_event,
}
MONTHS_CHECKED_HOURLY = 12
# Older periods are checked once a day, in this hour of Central time.
NIGHTLY_HOUR = 3


def digest(name: str, period: str, now: datetime) -> str:
    """A fingerprint of what the posting rests on. Its job keeps it, for the next check."""
    return hashlib.sha256(repr(INPUTS[name](period, now)).encode()).hexdigest()


def queue_changed(*, now: datetime) -> None:
    since = market_time.NODAL_MARKET_START
    if market_time.central(now).hour != NIGHTLY_HOUR:
        this_month = market_time.month_start(market_time.operating_day(now))
        since = market_time.add_months(this_month, -MONTHS_CHECKED_HOURLY)
    for name in INPUTS:
        queue_changed_of(name, since=since, now=now)


def queue_changed_of(name: str, *, since: date, now: datetime) -> None:
    """Queue a job for each period whose inputs differ from those of its last job."""
    last_digests = _last_digests(name)
    if name == FREQUENCY_EVENT:
        events = FrequencyEvent.objects.confirmed().filter(
            began_at__gte=market_time.day_start(since)
        )
        periods = [str(pk) for pk in events.values_list("pk", flat=True)]
    else:
        periods = [each for each in last_digests if market_time.parse_month(each) >= since]
    for period in periods:
        current = digest(name, period, now)
        if current != last_digests.get(period):
            postings.queue(name, period, inputs=current, is_revision=True, now=now)


def _last_digests(name: str) -> dict[str, str | None]:
    """The digest of each period's last job, or None if that job did not finish its work."""
    found = {}
    for verb in ("post", "repost"):
        for job in Job.objects.filter(key__startswith=f"{verb} {name} ").order_by("id"):
            is_lost = job.status in (JobStatus.FAILED, JobStatus.CANCELLED)
            found[job.arguments["period"]] = None if is_lost else job.arguments.get("inputs")
    return found


def _named_in(posting: Posting | None, title: str) -> set[str]:
    tables = posting.tables if posting else []
    return {name for table in tables if table.title == title for name, *_ in table.rows}


def announce(posting: Posting, *, now: datetime) -> None:
    """Tell the recipient of a Certified posting that it has a new version."""
    if not posting.organisation:
        return
    body = f"Its figures have changed, and version {posting.version} replaces the last one."
    last = Posting.objects.filter(subject=posting.subject, version=posting.version - 1).first()
    for title, label in ((BREACHES, "Newly non-compliant"), (TO_REVIEW, "Newly listed for review")):
        if added := _named_in(posting, title) - _named_in(last, title):
            body += f" {label}: {', '.join(sorted(added))}."
    notify(
        Role.OPERATOR if posting.organisation.code == ERCOT else [posting.organisation],
        f"Revised: {posting.title}",
        body,
        link=posting.get_absolute_url(),
        now=now,
    )
