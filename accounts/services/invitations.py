"""Invites each organization's first user, and sends an invitation again."""

from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from accounts.models import Organisation, User
from accounts.permissions import INVITE_FIRST, RESEND
from accounts.selectors import needs_first_user, open_invitations
from accounts.services import notices, users
from core import locks
from core.access import Role
from core.errors import Conflict, InvalidInput


@dataclass(frozen=True)
class Invitation:
    """An invited user, and the link if the sender has to pass it on."""

    user: User
    # With no mail server, the link for the sender to pass on. Otherwise only the email has it.
    link: str | None


def of(user: User) -> Invitation:
    """The user's invitation. It has a link only for an account that nobody has ever used."""
    is_unused = User.objects.invited().filter(pk=user.pk).exists()
    if is_unused and not settings.HAS_MAIL_SERVER:
        return Invitation(user, notices.password_link(user))
    return Invitation(user, None)


@transaction.atomic
def invite_first(
    organisation: Organisation, *, name: str, email: str, actor: User, now: datetime
) -> Invitation:
    """Invites a Security Administrator, in place of any who was invited and has not accepted."""
    INVITE_FIRST.require(actor)
    lock_users(organisation.pk)
    organisation.lock()
    if not needs_first_user(organisation):
        raise Conflict(f"{organisation}'s own Security Administrator invites its users.")
    earlier = open_invitations(actor).filter(organisation=organisation)
    user = User.objects.filter(email=email.lower()).first()
    if user and not _may_invite_again(user, organisation, actor):
        raise InvalidInput({"email": ["This address already has an account."]})
    for replaced in earlier.exclude(email=email.lower()):
        replaced.is_active = False
        replaced.set_unusable_password()
        replaced.record("Invitation canceled: someone else was invited.", actor=actor, now=now)

    # It may already have users from the command line, who should know who will manage them.
    subject = f"ERCOT invited {name} ({email}) as your Security Administrator"
    others = User.objects.people().filter(organisation=organisation).exclude(email=email.lower())
    if others.exists():
        notices.notify([organisation], subject, link=reverse("users"), now=now)
    user = user or users.create_user(
        organisation=organisation, role=Role.ADMIN, name=name, email=email, by=actor
    )
    user.name = name
    user.is_active = True
    organisation.record("Its first Security Administrator was invited.", actor=actor, now=now)
    return _send(user, "Invited as Security Administrator.", actor=actor, now=now)


@transaction.atomic
def resend(user: User, *, actor: User, now: datetime) -> Invitation:
    RESEND.require(actor)
    lock_users(user.organisation_id)
    if not (invited := open_invitations(actor).filter(pk=user.pk).first()):
        raise Conflict(f"{user} has no open invitation.")
    return _send(invited, "Invited again. Earlier links no longer work.", actor=actor, now=now)


def lock_users(organisation_id: int) -> None:
    """Take the lock held by whatever changes who can sign in for the organization."""
    locks.until_commit(f"users of {organisation_id}")


def _send(user: User, note: str, *, actor: User, now: datetime) -> Invitation:
    user.set_unusable_password()  # A new random value, on which every link depends.
    user.record(note, actor=actor, now=now)
    notices.invite(user, now=now)
    return of(user)


def _may_invite_again(user: User, organisation: Organisation, actor: User) -> bool:
    """Whether the account is an open or canceled first invitation to this organization."""
    return (
        user.organisation == organisation
        and user.role == Role.ADMIN
        and user.last_login is None
        and (user.is_demo or not actor.is_demo)
    )
