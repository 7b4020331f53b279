"""Recognizes a message that was sent before, by the nonce in its `ReplayDetection`."""

import hashlib
from collections.abc import Callable
from datetime import datetime, timedelta

from django.db.models import QuerySet

from accounts.models import ERCOT, Nonce, User
from core import locks
from exchange.ews.reading import Message
from outages.models import Outage
from outages.rules.terms import DROPPED

# ERCOT's specification lets a client use a nonce again after a day.
UNIQUE_FOR = timedelta(days=1)
REPEAT_KNOWN_FOR = timedelta(days=30)


def use_once(message: Message, *, actor: User, now: datetime) -> bool:
    """Spends a signed message's nonce. Returns False if its organization already has."""
    if _earlier(message, actor=actor, now=now).exists():
        return False
    _keep(message, actor=actor, until=now + UNIQUE_FOR, verb="", records=[])
    return True


def carry_out_once(
    message: Message, perform: Callable[[], list[int]], *, actor: User, now: datetime
) -> list[int]:
    """The ids that `perform` gives, or gave when a token's client first sent this message.

    Such a client may send the same nonce with every message, so only an exact repeat counts, and
    only while the first one's work stands.
    """
    if not message.nonce:
        return perform()
    earlier = _earlier(message, actor=actor, now=now)
    if first := earlier.filter(message=message.digest).first():
        left_at = dict(first.records)
        if _stands(left_at, verb=first.verb):
            visible = Outage.objects.visible_to(actor).filter(pk__in=left_at)
            still_visible = set(visible.values_list("pk", flat=True))
            return [pk for pk, _ in first.records if pk in still_visible]
        first.delete()
    ids = perform()
    # Once another message has followed it, the same change may be meant to undo that one.
    earlier.filter(verb="change").delete()
    versions = dict(Outage.objects.filter(pk__in=ids).values_list("pk", "version"))
    records = [(pk, versions[pk]) for pk in ids]
    _keep(message, actor=actor, until=now + REPEAT_KNOWN_FOR, verb=message.verb, records=records)
    return ids


def _stands(left_at: dict[int, int], *, verb: str) -> bool:
    """Whether a message's Outages are as it left them, given the version that it left each at.

    ERCOT's approval of a new Outage does not count, or a retry would enter it twice.
    """
    for outage in Outage.objects.filter(pk__in=left_at).only("version", "status"):
        if outage.version == left_at[outage.pk]:
            continue
        if verb != "create" or outage.status in DROPPED:
            return False
        later = outage.versions.filter(version__gt=left_at[outage.pk])  # type: ignore[attr-defined]
        if later.exclude(changed_by__organisation__code=ERCOT).exists():
            return False
    return True


def forget_old(*, now: datetime) -> None:
    Nonce.objects.filter(expires_at__lte=now).delete()


def _earlier(message: Message, *, actor: User, now: datetime) -> QuerySet[Nonce]:
    """The messages that had this nonce. A copy sent at once waits here for the first to commit."""
    locks.until_commit(f"nonce {actor.organisation_id} {_value(message)}")
    same = Nonce.objects.filter(organisation=actor.organisation_id, value=_value(message))
    same.filter(expires_at__lte=now).delete()
    return same


def _keep(
    message: Message, *, actor: User, until: datetime, verb: str, records: list[tuple[int, int]]
) -> None:
    Nonce.objects.create(
        organisation_id=actor.organisation_id,
        value=_value(message),
        message=message.digest,
        verb=verb,
        records=records,
        expires_at=until,
    )


def _value(message: Message) -> str:
    """The hash under which a nonce is stored.

    A token's nonces are its own, so that they cannot use up those of a certificate.
    """
    kind = "certificate" if message.is_certified else "token"
    return hashlib.sha256(f"{kind} {message.nonce}".encode()).hexdigest()
