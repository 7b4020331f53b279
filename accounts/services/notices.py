"""Tells people what has happened, in the product and by email."""

from collections.abc import Collection
from datetime import datetime

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from accounts.models import ERCOT, Notice, Organisation, User
from core.access import Role
from core.jobs import services as jobs
from core.jobs.models import Job

WRITERS = (Role.SUBMITTER, Role.ADMIN)


def notify(
    to: Role | User | Collection[Organisation | int | None],
    subject: str,
    body: str = "",
    *,
    link: str,
    now: datetime,
    key: str | None = None,
    roles: Collection[Role] = WRITERS,
) -> None:
    """Notify an ERCOT role, a user, or the `roles` at some organizations, once for each `key`."""
    if key and Job.objects.filter(key=key).exists():
        return
    people = User.objects.filter(is_active=True).exclude(email=None)
    if isinstance(to, Role):
        people = people.filter(organisation__code=ERCOT, role=to)
    elif isinstance(to, User):
        people = people.filter(pk=to.pk)
    else:
        people = people.filter(organisation__in=[each for each in to if each], role__in=roles)
    notices = Notice.objects.bulk_create(
        Notice(user=user, subject=subject, body=body, link=link, created_at=now) for user in people
    )
    if notices:
        ids = [notice.pk for notice in notices]
        system = User.objects.system()
        jobs.enqueue("mail_notices", title="Send email", actor=system, now=now, key=key, ids=ids)


def mark_read(ids: Collection[int], *, actor: User, now: datetime) -> None:
    """Note that the actor has seen these of their notices."""
    Notice.objects.visible_to(actor).filter(pk__in=ids, read_at=None).update(read_at=now)


def invite(user: User, *, now: datetime) -> None:
    """Mail a link that proves the address, and lets its owner choose a password."""
    system = User.objects.system()
    jobs.enqueue("mail_invitation", title="Send email", actor=system, now=now, id=user.pk)


def password_link(user: User) -> str:
    secret = [
        urlsafe_base64_encode(str(user.pk).encode()),
        default_token_generator.make_token(user),
    ]
    return f"{settings.SITE_URL}{reverse('confirm', args=secret)}"
