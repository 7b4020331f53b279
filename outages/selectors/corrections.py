"""Checks a correction to the record of an Outage that has begun."""

from datetime import date, datetime
from decimal import Decimal

from accounts.models import User
from core import market_time, text
from core.errors import Problems
from core.rulebook.catalog import OUTAGE_NOTICE_DAYS
from core.rulebook.services import Rulebook
from outages.models import Outage
from outages.permissions import COORDINATE
from outages.rules.checks import CLOCK_DRIFT
from outages.rules.terms import UNFORESEEN, Status, Type
from outages.selectors import grounds
from outages.selectors.registrations import day_not_run
from registry.models import Registration
from registry.selectors.versions import Timeline


def check_correction(
    outage: Outage,
    start: datetime,
    end: datetime | None,
    available_mw: Decimal | None,
    *,
    actor: User,
    now: datetime,
) -> Problems:
    """What is wrong with these actual times and MW. A coordinator has fewer limits."""
    problems = _check_times(outage, start, end)
    if available_mw is None:
        problems.include(_check_steps(outage, start, end))
    problems.include(_check_mw(outage, available_mw, start))
    if not COORDINATE.allows(actor):
        problems.include(_check_days(outage, start, end, available_mw, actor=actor, now=now))
        problems.include(_check_decision(outage, start, end or now, available_mw, now=now))
    return problems


def _check_times(outage: Outage, start: datetime, end: datetime | None) -> Problems:
    problems = Problems()
    extended = outage.follows if outage.type == Type.UNAVOIDABLE_EXTENSION else None
    if extended and start != outage.actual_start and start <= extended.starts_at:
        problems.add("actual_start", "An extension starts after the Outage that it extends.")
    if end and end <= start:
        problems.add("actual_end", "The Outage must end after it started.")
    elif not end and (outage.presumed_end or outage.planned_end) <= start:
        problems.add("actual_start", "This is after its planned end. Change that first.")
    return problems


def _check_steps(outage: Outage, start: datetime, end: datetime | None) -> Problems:
    """A slip in a time must not lose a step in MW that has happened."""
    problems = Problems()
    changes = [each.start for each in outage.steps[1:]]
    advice = "To drop that step, also give the MW for the whole Outage."
    if changes and start >= changes[0]:
        problems.add("actual_start", f"Its MW changed at {text.when(changes[0])}. {advice}")
    if changes and end and outage.actual_end and end <= changes[-1]:
        problems.add("actual_end", f"Its MW changed at {text.when(changes[-1])}. {advice}")
    return problems


def _version(outage: Outage, instant: datetime) -> Registration | None:
    return Timeline([outage.equipment]).on(outage.equipment, market_time.operating_day(instant))


def _check_mw(outage: Outage, available_mw: Decimal | None, start: datetime) -> Problems:
    if not available_mw:
        return Problems()
    if outage.element_id:
        return Problems(available_mw=["A Transmission Element is either in service or out."])
    version = _version(outage, start)
    hsl_mw = version.seasonal_hsl(market_time.operating_day(start)) if version else None
    if hsl_mw is not None and available_mw >= hsl_mw:
        return Problems(available_mw=[f"This must be under the HSL of {text.number(hsl_mw)} MW."])
    return Problems()


def last_counted(outage: Outage, now: datetime) -> datetime:
    """The last instant so far at which the Outage counts as out."""
    return now if outage.status == Status.ACTIVE else market_time.just_before(outage.ends_at)


def day_of_others(outage: Outage, actor: User, *instants: datetime) -> date | None:
    """The first day in the range on which the actor may not correct the Outage, if any."""
    if outage.element_id or COORDINATE.allows(actor):
        return None
    return day_not_run(Timeline([outage.equipment]), outage.equipment, actor, *instants)


def _check_days(
    outage: Outage,
    start: datetime,
    end: datetime | None,
    mw: Decimal | None,
    *,
    actor: User,
    now: datetime,
) -> Problems:
    """A requester changes only hours of its own days."""
    touched = {}
    if start != outage.actual_start:
        touched["actual_start"] = (start, outage.starts_at)
    if end != outage.actual_end:
        last = market_time.just_before(end) if end else now
        touched["actual_end"] = (last, last_counted(outage, now))
    if mw is not None:
        touched["available_mw"] = (start, last_counted(outage, now))
    problems = Problems()
    for field, instants in touched.items():
        if day := day_of_others(outage, actor, *instants):
            problems.add(field, f"You did not run {outage.equipment} on {day}. Ask a coordinator.")
    return problems


def _check_decision(
    outage: Outage, start: datetime, end: datetime, mw: Decimal | None, *, now: datetime
) -> Problems:
    """A requester stays within what was accepted."""
    problems = Problems()
    if outage.type in UNFORESEEN:
        return problems
    notice_days = int(Rulebook().on(outage.first_day).value(OUTAGE_NOTICE_DAYS))
    allowed = max(outage.first_cleared_at(notice_days), outage.window[0] - CLOCK_DRIFT)
    if (
        outage.type == Type.OPPORTUNITY
        and outage.follows
        and not grounds.forced_off_at(outage, start)
    ):
        allowed = max(allowed, outage.follows.starts_at)
    if start < min(allowed, outage.starts_at):
        problems.add(
            "actual_start",
            f"It was not cleared to start until {text.when(min(allowed, outage.starts_at))}. "
            "Enter the earlier hours as a Forced Outage, or ask a coordinator to correct it.",
        )
    if end > max(outage.window[1], outage.actual_end or now + CLOCK_DRIFT):
        problems.add("actual_end", "Enter the hours past its latest end as a Forced Outage.")
    if mw is not None and mw < outage.available_at(outage.starts_at):
        problems.add("available_mw", "This is deeper than was accepted. Enter a Forced Outage.")
    return problems
