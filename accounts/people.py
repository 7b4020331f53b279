"""What a Security Administrator does: invite and remove the organisation's users."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts import notices, services
from accounts.models import Token, User
from core import locks
from core.access import PARTICIPANTS, Permission, Role
from core.errors import Conflict

ADMINISTER = Permission("manage users", [Role.ADMIN], PARTICIPANTS, [Role.ADMIN])


@transaction.atomic
def invite(*, name: str, email: str, role: str, actor: User, now: datetime) -> User:
    ADMINISTER.require(actor)
    removed = User.objects.visible_to(actor).filter(email=email.lower(), is_active=False).first()
    if user := removed:
        services.check_role(actor.organisation, role)
        user.name, user.role, user.is_active = name, role, True
    else:
        user = services.create_user(
            organisation=actor.organisation, role=role, name=name, email=email, by=actor
        )
    user.record(f"Invited as {user.get_role_display()}.", actor=actor, now=now)
    notices.invite(user, now=now)
    return user


@transaction.atomic
def change_role(user: User, *, role: str, actor: User, now: datetime) -> None:
    services.check_role(user.organisation, role)
    _begin(user, actor, stays_admin=role == Role.ADMIN)
    user.role = role
    user.record(f"Now {user.get_role_display()}.", actor=actor, now=now)


@transaction.atomic
def remove(user: User, *, actor: User, now: datetime, reason: str = "") -> None:
    """The account stays, so that history can name it, but it opens nothing."""
    _begin(user, actor, stays_admin=False)
    user.is_active = False
    user.set_unusable_password()
    user.record(f"Removed. {reason}".strip(), actor=actor, now=now)
    Token.objects.filter(user=user, revoked_at=None).update(revoked_at=now)


def create_token(values: dict[str, Any], *, actor: User, now: datetime) -> tuple[Token, str]:
    """The actor's own token, or with a `role` an administrator's token for a program."""
    if role := values.pop("role", ""):
        ADMINISTER.require(actor)
        return services.issue_client_token(
            actor.organisation, role=role, now=now, by=actor, **values
        )
    return services.issue_token(actor, now=now, **values)


def send_password_link(email: str, *, now: datetime) -> None:
    """Says nothing of whether the address has an account."""
    if user := User.objects.filter(email=email.lower(), is_active=True).first():
        notices.invite(user, now=now)


def _begin(user: User, actor: User, *, stays_admin: bool) -> None:
    ADMINISTER.require(actor)
    locks.until_commit(f"users of {user.organisation_id}")
    user.lock()
    if not user.is_active:
        raise Conflict(f"{user} has been removed.")
    others = (
        User.objects.visible_to(actor).filter(role=Role.ADMIN, is_active=True).exclude(pk=user.pk)
    )
    if (
        user.role == Role.ADMIN
        and user.email
        and not stays_admin
        and not others.exclude(email=None)
    ):
        raise Conflict("Name another Security Administrator first.")
