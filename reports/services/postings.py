"""The one way to post a report."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from accounts.models import Organisation, User
from core import locks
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


def earlier_recipients(kind: str, period: object) -> set[int | None]:
    """The organizations that have a version of the posting. None stands for a wider audience.

    They are owed a new version even when nothing is left to report.
    """
    posted = Posting.objects.filter(kind=kind, period=str(period))
    return set(posted.values_list("organisation", flat=True))
