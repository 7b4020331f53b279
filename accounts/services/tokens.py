"""Issues, checks and revokes API tokens."""

import hashlib
import secrets
from datetime import datetime

from django.db import transaction
from django.db.models import Q

from accounts.models import Organisation, Token, User
from accounts.services.users import LAST_USE_PRECISION, create_user
from core.errors import InvalidInput


def issue_token(
    user: User, *, name: str, now: datetime, expires_at: datetime | None = None
) -> tuple[Token, str]:
    """The token and its secret, which is never stored."""
    if expires_at and expires_at <= now:
        raise InvalidInput({"expires_at": ["Choose a time in the future."]})
    secret = f"tl_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(
        user=user,
        name=name,
        digest=digest(secret),
        prefix=secret[:9],
        created_at=now,
        expires_at=expires_at,
    )
    return token, secret


@transaction.atomic
def issue_client_token(
    organisation: Organisation,
    *,
    role: str,
    name: str,
    now: datetime,
    expires_at: datetime | None = None,
    by: User | None = None,
) -> tuple[Token, str]:
    """A token for a program, which gets a user of its own so that history can name it."""
    client = create_user(organisation=organisation, role=role, name=name, by=by)
    return issue_token(client, name=name, now=now, expires_at=expires_at)


def revoke_token(token: Token, *, now: datetime) -> None:
    token.revoked_at = token.revoked_at or now
    token.save(update_fields=["revoked_at"])


def use_token(secret: str, *, now: datetime) -> Token | None:
    token = (
        Token.objects.select_related("user__organisation")
        .filter(Q(expires_at=None) | Q(expires_at__gt=now), revoked_at=None, user__is_active=True)
        .filter(digest=digest(secret))
        .first()
    )
    if token and (not token.last_used_at or now - token.last_used_at > LAST_USE_PRECISION):
        token.last_used_at = now
        # A slow write holds the row until it commits, and the token's other requests go on.
        with transaction.atomic():
            free = Token.objects.filter(pk=token.pk).select_for_update(
                no_key=True, skip_locked=True
            )
            Token.objects.filter(pk__in=free.values("pk")).update(last_used_at=now)
    return token


def digest(secret: str) -> str:
    # A secret of 256 random bits needs no slow hash.
    return hashlib.sha256(secret.encode()).hexdigest()
