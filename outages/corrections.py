"""Putting right the record of an Outage that has begun. Each correction needs a reason."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from accounts.models import User
from core import market_time, text
from core.errors import Conflict, Problems, require_reason
from core.rulebook.catalog import OUTAGE_NOTICE_DAYS
from core.rulebook.services import Rulebook
from outages import alerts, links, review
from outages.intake import Intake
from outages.models import NEVER, Outage
from outages.permissions import COORDINATE
from outages.requests import require_past
from outages.rules import states
from outages.rules.checks import CLOCK_DRIFT
from outages.rules.decisions import Decision
from outages.rules.spans import Span
from outages.rules.terms import BEGUN, UNFORESEEN, Status, Type
from registry.models import Registration
from registry.versions import Timeline


@transaction.atomic
def void(outage: Outage, *, actor: User, now: datetime, reason: str) -> None:
    """Take an Outage that never happened out of every report. Its record and history stay."""
    _begin(outage, "voided", actor=actor, now=now)
    require_reason(reason, "Say why this Outage was entered in error.")
    outage.status = Status.CANCELLED
    outage.is_void = True
    outage.question = ""
    outage.drop_change()
    outage.explain(Decision(Status.CANCELLED, "3.1.4.5(1)", f"It was entered in error. {reason}"))
    outage.record(f"Voided as entered in error: {reason}", actor=actor, now=now)
    links.drop_extension(outage, actor=actor, now=now)
    _review_opportunities(outage, now=now)
    _tell_the_other_side(outage, "Voided", actor=actor, now=now)


@transaction.atomic
def correct(
    outage: Outage,
    *,
    actor: User,
    now: datetime,
    reason: str,
    actual_start: datetime | None = None,
    actual_end: datetime | None = None,
    available_mw: Decimal | None = None,
) -> None:
    """Correct its actual times. `available_mw` replaces all of its steps with one figure."""
    _begin(outage, "corrected", actor=actor, now=now)
    require_reason(reason, "Say why the record was wrong.")
    start = require_past(actual_start or outage.actual_start, now, "actual_start")
    end = require_past(actual_end, now, "actual_end") if actual_end else outage.actual_end
    problems = _check_times(outage, start, end)
    problems.include(_check_mw(outage, available_mw, start))
    if not COORDINATE.allows(actor):
        problems.include(_check_bounds(outage, start, end, available_mw, actor))
    problems.raise_if_any()
    before = (outage.actual_start, outage.actual_end, outage.spans(NEVER))
    outage.actual_start = start
    outage.actual_end = end
    outage.derive()
    if available_mw is not None:
        outage.keep_spans([Span(start, NEVER, available_mw)])
    else:
        outage.keep_spans(outage.spans(end or NEVER))
    if before == (outage.actual_start, outage.actual_end, outage.spans(NEVER)):
        raise Conflict("Nothing differs from what is recorded.")
    # What was said of the old values may no longer be true.
    outage.warnings = [each for each in outage.warnings if each["field"] == "planned_end"]
    outage.record(f"Corrected: {reason}", actor=actor, now=now)
    alerts.flag_second_looks(outage, now=now)
    _review_opportunities(outage, now=now)
    _tell_the_other_side(outage, "Corrected", actor=actor, now=now)


def _begin(outage: Outage, done: str, *, actor: User, now: datetime) -> None:
    if COORDINATE.allows(actor):
        outage.lock()
    else:
        Intake.to_act_on(outage, actor=actor, now=now)
    if outage.status not in BEGUN:
        status = states.describe(outage.status)
        raise Conflict(f"This Outage is {status}. Only one that has begun can be {done}.")


def _check_times(outage: Outage, start: datetime, end: datetime | None) -> Problems:
    problems = Problems()
    if end and outage.status == Status.ACTIVE:
        problems.add("actual_end", "This Outage has not ended. Record its return instead.")
    elif end and end <= start:
        problems.add("actual_end", "The Outage must end after it started.")
    elif not end and outage.planned_end <= start:
        problems.add("actual_start", "This is after its planned end. Change that first.")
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


def _check_bounds(
    outage: Outage, start: datetime, end: datetime | None, mw: Decimal | None, actor: User
) -> Problems:
    """A requester's correction stays within its own days, and within what was accepted."""
    problems = Problems()
    moved = {}
    if start != outage.actual_start:
        moved["actual_start"] = [start, outage.starts_at]
    if end and end != outage.actual_end:
        moved["actual_end"] = [market_time.just_before(end)]
    if mw is not None:
        moved["available_mw"] = [start]
    for field, instants in moved.items() if outage.resource_id else ():
        for instant in instants:
            version = _version(outage, instant)
            if not (version and version.is_run_by(actor)):
                day = market_time.operating_day(instant)
                problems.add(field, f"You do not own or represent {outage.equipment} on {day}.")
                break
    if outage.type in UNFORESEEN:
        return problems
    notice_days = int(Rulebook().on(outage.first_day).value(OUTAGE_NOTICE_DAYS))
    allowed = max(outage.first_cleared_at(notice_days), outage.window[0] - CLOCK_DRIFT)
    if start < min(allowed, outage.starts_at):
        problems.add(
            "actual_start",
            f"It was not cleared to start until {text.when(min(allowed, outage.starts_at))}. "
            "Enter the earlier hours as a Forced Outage, or ask a coordinator to correct it.",
        )
    if end and end > max(outage.window[1], outage.ends_at):
        problems.add("actual_end", "Enter the hours past its latest end as a Forced Outage.")
    if mw is not None and mw < min(each.available_mw for each in outage.spans(NEVER)):
        problems.add(
            "available_mw", "This is deeper than what was accepted. Enter a Forced Outage."
        )
    return problems


def _review_opportunities(forced: Outage, *, now: datetime) -> None:
    """An Opportunity Outage was accepted only because its Resource was forced off."""
    if forced.type not in UNFORESEEN or not forced.resource:
        return
    still_counts = not forced.is_void and any(not each.available_mw for each in forced.spans())
    if still_counts or links.is_forced_off(forced.resource, now=now):
        return
    resting_on_it = Outage.objects.filter(
        resource=forced.resource,
        type=Type.OPPORTUNITY,
        status=Status.ACCEPTED,
        received_at__gte=forced.received_at,
    )
    why = f"Outage {forced.pk} did not force the Resource off after all."
    for outage in resting_on_it.select_for_update(no_key=True):
        decision = Decision(Status.RECEIVED, "3.1.6(2)(b)", f"{why} A coordinator decides.", now)
        review.send_back(outage, decision, why, actor=User.objects.system(), now=now)


def _tell_the_other_side(outage: Outage, what: str, *, actor: User, now: datetime) -> None:
    if actor.is_ercot:
        alerts.tell_requester(outage, what, now=now)
    else:
        alerts.tell_coordinators(outage, what, now=now)
