"""Tells people what has happened, in the product and by email."""

from collections.abc import Collection
from datetime import datetime

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from accounts import mail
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
    """To an ERCOT role, a user, or the `roles` at some organizations. A `key` is sent once."""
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
        ids, system = [notice.pk for notice in notices], User.objects.system()
        jobs.enqueue("mail_notices", title="Send email", actor=system, now=now, key=key, ids=ids)


def invite(user: User, *, now: datetime) -> None:
    """Mail a link that proves the address, and lets its owner choose a password."""
    system = User.objects.system()
    jobs.enqueue("mail_invitation", title="Send email", actor=system, now=now, id=user.pk)


def mail_notices(job: Job, progress: jobs.Progress) -> str:
    notices = Notice.objects.filter(pk__in=job.arguments["ids"]).select_related("user")
    messages = {
        each.pk: _message(
            each.user, each.subject, f"{each.body}\n\n{settings.SITE_URL}{each.link}".strip()
        )
        for each in notices
        if not each.user.is_demo
    }
    return mail.deliver(job, messages)


def password_link(user: User) -> str:
    secret = [
        urlsafe_base64_encode(str(user.pk).encode()),
        default_token_generator.make_token(user),
    ]
    return f"{settings.SITE_URL}{reverse('confirm', args=secret)}"


def mail_invitation(job: Job, progress: jobs.Progress) -> str:
    # The link is made here, so that it is never stored.
    user = User.objects.get(pk=job.arguments["id"])
    if not user.is_active:
        return "Nothing was sent, because the user has been removed."
    if User.objects.invited().filter(pk=user.pk).exists():
        subject = "Confirm your address and choose a password"
        opening = f"You have a new Tieline account with {user.organisation}."
    else:
        subject = "Choose a new password"
        opening = f"This address has a Tieline account with {user.organisation}."
    body = (
        f"{opening} To choose a password and sign in, open this link within three days:\n\n"
        f"{password_link(user)}\n\n"
        "If you did not expect this message, you can ignore it."
    )
    return mail.deliver(job, {user.pk: _message(user, subject, body)})


def _message(user: User, subject: str, body: str) -> EmailMessage:
    # A subject may hold a user's text, and a line break there would start a new header.
    return EmailMessage(f"[Tieline] {' '.join(subject.split())}", body, to=[str(user.email)])
