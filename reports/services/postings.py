"""The one way to post a report, and the one way to queue its posting."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from accounts.models import Organisation, User
from core import locks, market_time
from core.jobs import services as jobs
from core.tables.data import DataTable
from reports.models import Audience, Posting


@transaction.atomic
def post(
    kind: str,
    period: object,
    *,
    title: str,
    section: str,
    to: Audience | Organisation,
    paragraphs: Sequence[str] = (),
    tables: Sequence[DataTable] = (),
    actor: User,
    now: datetime,
) -> Posting:
    """Post a report. To an organization, it is Certified. Other content is a new version."""
    organisation = to if isinstance(to, Organisation) else None
    audience = Audience.CERTIFIED if organisation else to
    subject = f"{kind} {period} {organisation.code if organisation else audience}"
    locks.until_commit(f"posting {subject}")
    last = Posting.objects.filter(subject=subject).order_by("-version").first()
    content = [table.stored() for table in tables]
    if last and (last.paragraphs, last.content) == (list(paragraphs), content):
        return last
    return Posting.objects.create(
        kind=kind,
        period=str(period),
        audience=str(audience),
        organisation=organisation,
        subject=subject,
        version=last.version + 1 if last else 1,
        title=title,
        section=section,
        paragraphs=list(paragraphs),
        content=content,
        posted_by=actor,
        posted_at=now,
    )


def queue(
    name: str, period: str, *, inputs: str | None, is_revision: bool = False, now: datetime
) -> None:
    """Queue the job that posts a scheduled report. `inputs` is the digest of what it rests on.

    A period's first posting is queued only once, however often it is asked for.
    """
    if is_revision:
        title = f"Post again, if it has changed: {name} {period}"
        key = f"repost {name} {period} {market_time.iso(now)} {inputs}"
    else:
        title = f"Post the {name} for {period}"
        key = f"post {name} {period}"
    jobs.enqueue(
        "post_report",
        title=title,
        key=key,
        link="/postings/",
        actor=User.objects.system(),
        now=now,
        name=name,
        period=period,
        inputs=inputs,
    )
