"""Private Use Networks, and their annual update (3.10.7.3)."""

from datetime import date, datetime
from typing import Any

from django.db import transaction

from accounts.models import Organisation, User
from accounts.services.notices import notify
from core import locks, market_time
from core.errors import Conflict, Forbidden, Problems
from registry.models import PrivateUseNetwork
from registry.permissions import REGISTER, REVIEW

REMINDER_DAYS = 30


def _next_update(now: datetime) -> date:
    return market_time.add_months(market_time.operating_day(now), 12)


def ensure(owner: Organisation, name: str, *, actor: User, now: datetime) -> PrivateUseNetwork:
    """The owner's network of this name, started if a unit is the first to name it."""
    locks.until_commit(f"networks of {owner.pk}")
    if existing := PrivateUseNetwork.objects.filter(owner=owner, name__iexact=name).first():
        return existing
    network = PrivateUseNetwork(owner=owner, name=name, update_due_on=_next_update(now))
    return network.record("Named by a unit's registration.", actor=actor, now=now)


@transaction.atomic
def save(
    network: PrivateUseNetwork | None, values: dict[str, Any], *, actor: User, now: datetime
) -> PrivateUseNetwork:
    REGISTER.require(actor)
    network = network or PrivateUseNetwork(owner=actor.organisation)
    _require_owner(network, actor)
    locks.until_commit(f"networks of {network.owner_id}")
    problems = Problems()
    name = values.get("name", network.name)
    lowest_mw = values.get("least_load_mw", network.least_load_mw)
    highest_mw = values.get("most_load_mw", network.most_load_mw)
    if network.pk and name != network.name:
        problems.add("name", "Its units' registrations carry this name, so it cannot change.")
    elif not network.pk and PrivateUseNetwork.objects.filter(
        owner=network.owner, name__iexact=name
    ):
        problems.add("name", "You already have a network of this name.")
    if lowest_mw is not None and highest_mw is not None and lowest_mw > highest_mw:
        problems.add("most_load_mw", "The highest Load cannot be less than the lowest.")
    problems.raise_if_any()
    if not network.pk or any(getattr(network, field) != new for field, new in values.items()):
        values = values | {"update_due_on": _next_update(now), "reviewed_at": None}
    return network.update(values, actor=actor, now=now)


@transaction.atomic
def confirm(network: PrivateUseNetwork, *, actor: User, now: datetime, reason: str = "") -> None:
    _require_owner(network, actor)
    network.lock()
    network.update_due_on = _next_update(now)
    network.record(
        f"Confirmed as current under 3.10.7.3(2). {reason}".strip(), actor=actor, now=now
    )


@transaction.atomic
def review(network: PrivateUseNetwork, *, actor: User, now: datetime, reason: str = "") -> None:
    REVIEW.require(actor)
    network.lock()
    if network.reviewed_at:
        raise Conflict("Nothing has changed since the last review.")
    network.reviewed_at = now
    network.record(f"Reviewed under 3.10.7.3(6). {reason}".strip(), actor=actor, now=now)


def reminder_horizon(now: datetime) -> date:
    return market_time.add_days(market_time.operating_day(now), REMINDER_DAYS)


def remind_owners(*, now: datetime) -> None:
    for network in PrivateUseNetwork.objects.filter(update_due_on__lte=reminder_horizon(now)):
        notify(
            [network.owner_id],
            f"The annual update of {network} is due on {network.update_due_on}",
            "Edit whatever has changed, or confirm that the data is current (3.10.7.3(2)).",
            link=network.get_absolute_url(),
            key=f"network {network.pk} due {network.update_due_on}",
            now=now,
        )


def _require_owner(network: PrivateUseNetwork, actor: User) -> None:
    if not network.may_edit(actor):
        raise Forbidden("Only its Resource Entity can change a Private Use Network.")
