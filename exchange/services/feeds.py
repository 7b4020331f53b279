"""Makes, renames and revokes private calendar feeds."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core.errors import Conflict
from exchange.models import Feed, new_salt


@transaction.atomic
def save(feed: Feed | None, values: dict[str, Any], *, actor: User, now: datetime) -> Feed:
    return (feed or Feed(owner=actor, salt=new_salt())).update(values, actor=actor, now=now)


@transaction.atomic
def revoke(feed: Feed, *, actor: User, now: datetime, reason: str = "") -> None:
    feed.lock()
    if feed.status == "revoked":
        raise Conflict("It has already been revoked.")
    feed.status = "revoked"
    feed.record(f"Revoked. {reason}".strip(), actor=actor, now=now)
