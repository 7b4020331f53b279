"""Requests that start from a registered Resource: retiring it, and copying it to a new one."""

from datetime import date, datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core.errors import Conflict, Forbidden
from registry.models import Registration
from registry.permissions import REGISTER
from registry.rules.terms import Service
from registry.selectors.versions import copied_details, current_version
from registry.services import registrations, versions


@transaction.atomic
def retire(
    code: str, *, effective_from: date, reason: str = "", actor: User, now: datetime
) -> Registration:
    """Ask to retire a Resource. It stays in service until a registrar approves."""
    current = _own_version(code, actor, now)
    retired = Registration.objects.filter(code=current.code, service=Service.RETIRED)
    if current.service == Service.RETIRED or retired.in_force(effective_from).exists():
        raise Conflict(f"{current} is already retired.")
    if current.open_request():
        raise Conflict(f"You have an open request for {current}. Cancel it or wait for a decision.")
    values = {
        "code": current.code,
        "service": Service.RETIRED,
        "reliability": "",
        "effective_from": effective_from,
    }
    return registrations.request(values, reason=reason, actor=actor, now=now)


@transaction.atomic
def copy(source_code: str, values: dict[str, Any], *, actor: User, now: datetime) -> Registration:
    """Start a draft for a new Resource, like one of the actor's own but for the given values."""
    source = _own_version(source_code, actor, now)
    return registrations.request(
        copied_details(source) | values,
        submit=False,
        must_be_new=True,
        reason=f"Copied from {source}.",
        actor=actor,
        now=now,
    )


def _own_version(code: str, actor: User, now: datetime) -> Registration:
    REGISTER.require(actor)
    versions.lock_registry()
    if version := current_version(code, actor=actor, now=now):
        return version
    raise Forbidden(f"Only the Resource Entity that owns {code} can do this.")
