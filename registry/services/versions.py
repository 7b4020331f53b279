"""Keeps each Resource's versions end to end in time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from typing import Any

from django.db.models import Q

from accounts.models import User
from core import locks
from core.history import create_all
from registry.models import Registration, RegistrationStatus, Resource
from registry.services.points import ensure_point, ensure_points
from registry.signals import versions_changed

_changed: ContextVar[set[Resource] | None] = ContextVar("changed_resources", default=None)


def lock_registry() -> None:
    """Changes to versions are rare and span rows, so they take turns."""
    locks.until_commit("registry")


@contextmanager
def one_change(*, actor: User, now: datetime) -> Iterator[set[Resource]]:
    """A block of work that sends `versions_changed` once for each Resource, when it ends.

    Receivers never see a halfway state, such as a retirement that a file's next row ends.
    """
    if (outer := _changed.get()) is not None:
        yield outer
        return
    changed: set[Resource] = set()
    token = _changed.set(changed)
    try:
        yield changed
    finally:
        _changed.reset(token)
    for resource in sorted(changed, key=str):
        versions_changed.send(Resource, resource=resource, actor=actor, now=now)


def put_in_force(version: Registration, note: str, *, actor: User, now: datetime) -> Registration:
    """The version holds from its first day until the next one that was already scheduled."""
    lock_registry()
    start = version.effective_from
    resource, is_new = Resource.objects.get_or_create(code=version.code)
    version.resource = resource
    others = Registration.objects.live().filter(resource=version.resource)
    known = list(others.order_by("effective_from"))
    later = next((each for each in known if each.effective_from > start), None)
    if replaced := next((each for each in known if each.covers(start)), None):
        replaced.effective_to = start
        replaced.record(f"Replaced from {start}.", actor=actor, now=now)
    if version.settlement_point:
        ensure_point(version.settlement_point)
    version.status = RegistrationStatus.APPROVED
    version.effective_to = later.effective_from if later else None
    with one_change(actor=actor, now=now) as changed:
        version.record(note, actor=actor, now=now)
        if not is_new:
            changed.add(resource)
    return version


def put_first_in_force(
    firsts: Sequence[Registration], note: str, *, actor: User, now: datetime
) -> None:
    """The first versions of Resources that do not exist yet, in a fixed number of queries."""
    lock_registry()
    resources = Resource.objects.bulk_create(Resource(code=each.code) for each in firsts)
    ensure_points({each.settlement_point for each in firsts} - {""})
    for version, resource in zip(firsts, resources, strict=True):
        version.resource = resource
        version.status = RegistrationStatus.APPROVED
        version.stamp(note, actor=actor, now=now)
    create_all(firsts)


def amend(
    resource: Resource,
    changes: dict[str, Any],
    note: str,
    *,
    start: date,
    actor: User,
    now: datetime,
    only: Q | None = None,
) -> bool:
    """Make the changes from a day on, in each version that meets `only`.

    Returns whether any differed.
    """
    lock_registry()
    amended = False
    versions = Registration.objects.filter(only or Q(), resource=resource)
    for old in list(versions.in_force_between(start, date.max).order_by("effective_from")):
        if old.details() | changes != old.details():
            new = Registration(
                **old.details() | changes,
                effective_from=max(start, old.effective_from),
                is_migrated=old.is_migrated,
                based_on=old,
            )
            put_in_force(new, note, actor=actor, now=now)
            amended = True
    return amended
