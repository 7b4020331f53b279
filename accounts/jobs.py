"""What workers run for accounts."""

from django.conf import settings
from django.core.mail import EmailMessage

from accounts.models import Notice, User
from accounts.services import mail
from accounts.services.notices import password_link
from core.jobs import services as jobs
from core.jobs.models import Job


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
