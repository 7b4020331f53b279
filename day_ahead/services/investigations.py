"""Staff tell every Market Participant that a day's prices are under investigation."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import Organisation, User
from accounts.services.notices import notify
from core import locks, market_time
from core.access import PARTICIPANT_ROLES
from core.errors import Conflict, Problems, require_reason
from day_ahead.models import Investigation, InvestigationStatus
from day_ahead.permissions import INVESTIGATE_PRICES
from day_ahead.rules.terms import bidding_closes


def is_active(investigation: Investigation) -> bool:
    return investigation.status == InvestigationStatus.ACTIVE


@transaction.atomic
def announce(
    investigation: Investigation | None, values: dict[str, Any], *, actor: User, now: datetime
) -> Investigation:
    """A change to its description is announced too."""
    INVESTIGATE_PRICES.require(actor)
    locks.until_commit("price investigations")
    investigation = investigation or Investigation(status=InvestigationStatus.ACTIVE)
    if not is_active(investigation):
        raise Conflict("This investigation is closed. Announce a new one.")
    _problems(investigation, investigation.preview(values), now).raise_if_any()
    version = investigation.version
    investigation.update(values, actor=actor, now=now)
    if investigation.version != version:
        subject = f"{investigation} are under investigation ({investigation.section})"
        _tell_all(investigation, subject, investigation.description, now)
    return investigation


def _problems(old: Investigation, new: Investigation, now: datetime) -> Problems:
    problems = Problems()
    day = new.operating_day
    priced_from = bidding_closes(day) if new.market == "day_ahead" else market_time.day_start(day)
    same = Investigation.objects.active().filter(market=new.market, operating_day=day)
    if old.pk and (old.market, old.operating_day) != (new.market, day):
        problems.add("operating_day", "Close this investigation, and announce another.")
    elif now < priced_from:
        problems.add("operating_day", f"There are no {new} yet.")
    elif same.exclude(pk=old.pk or 0).exists():
        problems.add("operating_day", f"{new} are already under investigation.")
    return problems


@transaction.atomic
def close(investigation: Investigation, *, reason: str = "", actor: User, now: datetime) -> None:
    INVESTIGATE_PRICES.require(actor)
    investigation.lock()
    if not is_active(investigation):
        raise Conflict("This investigation is already closed.")
    require_reason(reason, "Say what was found.")
    investigation.status = InvestigationStatus.CLOSED
    investigation.finding = reason
    investigation.record(f"Closed. {reason}", actor=actor, now=now)
    _tell_all(investigation, f"The investigation of {investigation} is closed", reason, now)


def _tell_all(investigation: Investigation, subject: str, body: str, now: datetime) -> None:
    everyone = list(Organisation.objects.filter(is_approved=True))
    link = investigation.get_absolute_url()
    notify(everyone, subject, body, link=link, now=now, roles=PARTICIPANT_ROLES)
