"""The one-time link that makes the first administrator of a new installation."""

import secrets

from django.db import transaction

from accounts.models import ERCOT, Organisation, SetupLink, User
from accounts.services import tokens, users
from core.access import Role
from core.errors import Conflict


def has_staff() -> bool:
    """Whether ERCOT has ever had a person, other than the demo's."""
    staff = User.objects.filter(organisation__code=ERCOT, is_demo=False)
    return staff.exclude(email=None).exists()


def issue_key() -> str | None:
    """A new link's secret, which replaces any earlier one. None once there are staff."""
    if has_staff():
        revoke_key()
        return None
    key = secrets.token_urlsafe(32)
    SetupLink.objects.update_or_create(pk=1, defaults={"digest": tokens.digest(key)})
    return key


def revoke_key() -> None:
    SetupLink.objects.all().delete()


def is_valid(key: str) -> bool:
    return SetupLink.objects.filter(digest=tokens.digest(key)).exists() and not has_staff()


@transaction.atomic
def create_administrator(*, key: str, name: str, email: str, password: str) -> User:
    # Of two requests at once, only one can delete the row.
    deleted, _ = SetupLink.objects.filter(digest=tokens.digest(key)).delete()
    if not deleted or has_staff():
        raise Conflict("This setup link has been used or replaced.")
    return users.create_user(
        organisation=Organisation.objects.get(code=ERCOT),
        role=Role.ADMIN,
        name=name,
        email=email,
        password=password,
    )
