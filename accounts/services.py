"""Organizations, users and tokens."""

import hashlib
import re
import secrets
import unicodedata
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q

from accounts.models import ERCOT, Organisation, Token, User
from core import market_time
from core.access import PARTICIPANT_ROLES, STAFF_ROLES, OrganisationKind, Role
from core.errors import InvalidInput

LAST_USE_PRECISION = timedelta(minutes=1)


def seed() -> None:
    ercot, _ = Organisation.objects.get_or_create(
        code=ERCOT, defaults={"name": ERCOT, "kinds": [OrganisationKind.ERCOT.value]}
    )
    system = {"organisation": ercot, "name": "Tieline", "password": "!"}
    User.objects.get_or_create(
        role=Role.SYSTEM, defaults=system | {"changed_at": market_time.now()}
    )


def organisation_code(name: str) -> str:
    """The code for an organization that a file gives by name. A code is its own code."""
    name = re.sub(r"\s*\(RE\)$", "", unicodedata.normalize("NFKC", name).upper())
    code = re.sub(r"[^\w.\-]+", "_", name).strip("_.")
    if len(code) > 64:
        return f"{code[:55]}_{hashlib.sha256(code.encode()).hexdigest()[:8].upper()}"
    return code


@transaction.atomic
def ensure_organisation(name: str, kind: OrganisationKind, *, code: str = "") -> Organisation:
    code = code or organisation_code(name)
    if code in ("", ERCOT):
        raise InvalidInput({"name": [f"{name!r} cannot be the name of a {kind.label}."]})
    organisation, _ = Organisation.objects.get_or_create(
        code=code, defaults={"name": name, "kinds": [kind.value]}
    )
    if not organisation.is_approved:
        raise InvalidInput({"name": [f"{code} has applied and is not approved yet."]})
    if kind not in organisation.kinds:
        # Read again under a lock, so that a rename made meanwhile is kept.
        organisation = Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
        organisation.kinds = list(dict.fromkeys([*organisation.kinds, kind.value]))
        organisation.save()
    return organisation


def roles_of(organisation: Organisation) -> tuple[Role, ...]:
    return STAFF_ROLES if organisation.code == ERCOT else PARTICIPANT_ROLES


def check_role(organisation: Organisation, role: str) -> None:
    if role not in roles_of(organisation):
        roles = ", ".join(roles_of(organisation))
        raise InvalidInput({"role": [f"The roles at {organisation.code} are {roles}."]})


def create_user(
    *,
    organisation: Organisation,
    role: str,
    name: str,
    email: str | None = None,
    password: str | None = None,
    is_demo: bool = False,
    by: User | None = None,
) -> User:
    check_role(organisation, role)
    email = email.lower() if email else None
    if email and User.objects.filter(email=email).exists():
        raise InvalidInput({"email": ["This address already has an account."]})
    user = User(organisation=organisation, role=role, name=name, email=email)
    user.set_password(password)
    # What a demo account creates is as much a part of the demo as it is.
    user.is_demo = is_demo or bool(by and by.is_demo)
    return user.record("Created.", actor=by or User.objects.system(), now=market_time.now())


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
