"""What a Security Administrator does: invite and remove the organization's users."""

from datetime import datetime
from typing import Any

from django.contrib.auth.tokens import default_token_generator
from django.db import transaction

from accounts.models import Token, User
from accounts.permissions import ADMINISTER
from accounts.services import certificates, invitations, notices, tokens, users
from core.access import Role
from core.errors import Conflict


@transaction.atomic
def invite(*, name: str, email: str, role: str, actor: User, now: datetime) -> User:
    ADMINISTER.require(actor)
    invitations.lock_users(actor.organisation_id)
    removed = User.objects.visible_to(actor).filter(email=email.lower(), is_active=False)
    if actor.is_demo:
        removed = removed.filter(is_demo=True)
    if user := removed.first():
        users.check_role(actor.organisation, role)
        user.name = name
        user.role = role
        user.is_active = True
    else:
        user = users.create_user(
            organisation=actor.organisation, role=role, name=name, email=email, by=actor
        )
    user.record(f"Invited as {user.get_role_display()}.", actor=actor, now=now)
    notices.invite(user, now=now)
    return user


@transaction.atomic
def change_role(user: User, *, role: str, actor: User, now: datetime) -> None:
    users.check_role(user.organisation, role)
    _lock_for_change(user, actor, stays_admin=role == Role.ADMIN)
    user.role = role
    user.record(f"Now {user.get_role_display()}.", actor=actor, now=now)


@transaction.atomic
def remove(user: User, *, actor: User, now: datetime, reason: str = "") -> None:
    """Close the account. It stays, so that history can name it, but it opens nothing."""
    _lock_for_change(user, actor, stays_admin=False)
    user.is_active = False
    user.set_unusable_password()
    user.record(f"Removed. {reason}".strip(), actor=actor, now=now)
    Token.objects.filter(user=user, revoked_at=None).update(revoked_at=now)
    for certificate in user.certificates.filter(revoked_at=None):
        certificates.revoke(certificate, actor=actor, now=now, reason=f"{user} was removed.")


def create_token(values: dict[str, Any], *, actor: User, now: datetime) -> tuple[Token, str]:
    """The actor's own token, or with a `role` an administrator's token for a program."""
    if role := values.pop("role", ""):
        ADMINISTER.require(actor)
        return tokens.issue_client_token(actor.organisation, role=role, now=now, by=actor, **values)
    return tokens.issue_token(actor, now=now, **values)


def send_password_link(email: str, *, now: datetime) -> None:
    """Mail a link if the address has an account, without saying whether it has."""
    if user := User.objects.filter(email=email.lower(), is_active=True).first():
        notices.invite(user, now=now)


@transaction.atomic
def set_password_by_link(user: User, *, token: str, password: str, now: datetime) -> User:
    """Set the password of the user whom an emailed link was sent to.

    Checks the link under a lock, so that it works once even if it is sent twice at once.
    """
    invitations.lock_users(user.organisation_id)
    user = User.objects.get(pk=user.pk)
    if not (user.is_active and default_token_generator.check_token(user, token)):
        raise Conflict("This link has been used or has expired.")
    is_first = User.objects.invited().filter(pk=user.pk).exists()
    user.set_password(password)
    note = "Accepted the invitation." if is_first else "Reset the password."
    return user.record(note, actor=user, now=now)


def _lock_for_change(user: User, actor: User, *, stays_admin: bool) -> None:
    ADMINISTER.require(actor)
    invitations.lock_users(user.organisation_id)
    user.lock()
    if not user.is_active:
        raise Conflict(f"{user} has been removed.")
    others = User.objects.visible_to(actor).people().filter(role=Role.ADMIN).exclude(pk=user.pk)
    if user.role == Role.ADMIN and user.email and not stays_admin and not others:
        raise Conflict("Make someone else a Security Administrator first.")
