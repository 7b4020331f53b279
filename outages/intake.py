"""Receives Outage requests and changes, and applies the rules to them."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core import locks, market_time
from core.errors import Conflict, Forbidden, InvalidInput, Problems
from core.rulebook.catalog import OUTAGE_NOTICE_DAYS
from core.rulebook.services import Rulebook, business_calendar
from outages.models import DETAILS, Outage
from outages.permissions import REQUEST
from outages.rules import checks, decisions
from outages.rules.terms import DROPPED, SCHEDULED, UNFORESEEN, WAITING, Status
from registry.models import Registration, Resource
from registry.rules.terms import Service
from registry.versions import Timeline

# A change to any of these is a change to the schedule, and is decided.
SCHEDULE = {"type", "planned_start", "planned_end", "available_mw"}
BLANK = {name: Outage._meta.get_field(name).get_default() for name in DETAILS}  # type: ignore[union-attr]


class Intake:
    """The registry, the rulebook and the calendar, read once for any number of entries."""

    def __init__(self, resources: Iterable[Resource | None], *, actor: User, now: datetime) -> None:
        REQUEST.require(actor)
        self.actor, self.now = actor, now
        self.resources = sorted({each.code for each in resources if each})
        self.timeline = Timeline(self.resources)
        self.rules = Rulebook().on(market_time.operating_day(now))
        self.calendar = business_calendar()

    def lock(self) -> None:
        """Requests for one Resource take turns, so that a reference is used once."""
        locks.all_until_commit(f"outages of {code}" for code in self.resources)

    def registration(self, values: dict[str, Any], *, begun: bool = False) -> Registration | None:
        """The Resource as registered when the Outage starts, or today if it has begun."""
        start = self.now if begun else checks.start_of(values) or self.now
        return self.timeline.on(values["resource"].code, market_time.operating_day(start))

    def check(self, values: dict[str, Any], old: Outage | None = None) -> Problems:
        begun = bool(old and old.status == Status.ACTIVE)
        version = self.registration(values, begun=begun) if values.get("resource") else None
        is_ours = version is not None and version.is_run_by(self.actor)
        start = checks.start_of(values)
        moves = not old or old.status == Status.DRAFT or start != old.starts_at
        hsl = None
        if version and is_ours and (moves or (old and values["available_mw"] != old.available_mw)):
            hsl = version.seasonal_hsl(market_time.operating_day(start or self.now))
        problems = checks.check_request(values, now=self.now, hsl_mw=hsl, start_is_new=moves)
        if values.get("resource") and start and not is_ours:
            day = market_time.operating_day(start)
            problems.add("resource", f"You do not own or represent {values['resource']} on {day}.")
        elif version and is_ours and version.service == Service.RETIRED:
            problems.add("resource", f"{version} is retired by then.")
        return problems

    def decide(self, values: dict[str, Any]) -> decisions.Decision:
        version, start = self.registration(values), checks.start_of(values)
        assert version and start
        return decisions.decide(
            outage_type=values["type"],
            start=start,
            received_at=self.now,
            reliability=version.reliability,
            notice_days=int(self.rules.value(OUTAGE_NOTICE_DAYS)),
            calendar=self.calendar,
        )

    def receive(self, values: dict[str, Any], outage: Outage | None = None) -> Outage:
        """A checked request with its decision, not yet saved."""
        outage = (outage or Outage(requester=self.actor.organisation)).assign(values)
        decision = self.decide(values)
        outage.take(decision)
        outage.received_at = self.now
        if outage.type in UNFORESEEN:
            outage.status = Status.ACTIVE
        return self._stamp(outage, "Submitted.", decision)

    def change(self, outage: Outage, values: dict[str, Any]) -> Outage:
        """A checked change with its decision, not yet saved."""
        changed = {name: new for name, new in values.items() if new != getattr(outage, name)}
        if outage.status in (*WAITING, *SCHEDULED) and changed.keys() & SCHEDULE:
            decision = self.decide(values)
            outage.received_at = self.now
            if outage.status in SCHEDULED and decision.status == Status.RECEIVED:
                outage.requested_change = {k: getattr(v, "pk", v) for k, v in changed.items()}
                outage.explain(decision)
                return self._stamp(outage, "Change requested. The schedule stands.", decision)
            outage.requested_change = None
            outage.assign(changed).take(decision)
            return self._stamp(outage, "Changed.", decision)
        note = "Details changed."
        if outage.requested_change:
            outage.requested_change = outage.answer_due_at = None
            note = "The requested change was taken back."
            outage.decision_reason = f"{note} The schedule stands."
        return outage.assign(changed).stamp(note, actor=self.actor, now=self.now)

    def _stamp(self, outage: Outage, what: str, decision: decisions.Decision) -> Outage:
        verdict = "Accepted" if decision.status == Status.ACCEPTED else "Waits for ERCOT"
        note = f"{what} {verdict} under {decision.section}: {decision.reason}"
        return outage.stamp(note, actor=self.actor, now=self.now)


def check_change(outage: Outage, values: dict[str, Any]) -> Problems:
    """What cannot be changed, given how far the Outage has come."""
    problems = Problems()
    changed = {name for name, new in values.items() if new != getattr(outage, name)}
    if "resource" in changed:
        problems.add(
            "resource", "To move an Outage to another Resource, cancel it and submit anew."
        )
    if outage.status == Status.ACTIVE:
        for name in changed & {"type", "planned_start", "actual_start"}:
            problems.add(name, "This cannot change once the Outage has begun.")
        grows = (
            values["planned_end"] > outage.planned_end
            or values["available_mw"] < outage.available_mw
        )
        if outage.type not in UNFORESEEN and grows:
            field = "planned_end" if values["planned_end"] > outage.planned_end else "available_mw"
            problems.add(field, "Submit an unavoidable extension or a Forced Outage (3.1.4.6).")
    elif outage.status != Status.DRAFT and values["type"] in UNFORESEEN:
        problems.add("type", "Enter a Forced Outage as a new Outage.")
    return problems


def check(values: dict[str, Any], *, actor: User, now: datetime) -> Problems:
    return Intake([values.get("resource")], actor=actor, now=now).check(values)


@transaction.atomic
def submit(values: dict[str, Any], *, actor: User, now: datetime, draft: bool = False) -> Outage:
    values = BLANK | values
    intake = Intake([values["resource"]], actor=actor, now=now)
    intake.lock()
    problems = intake.check(values)
    problems.include(_check_reference(values))
    problems.raise_if_any()
    if draft:
        outage = Outage(**values, status=Status.DRAFT, requester=actor.organisation)
        return outage.record("Saved as a draft.", actor=actor, now=now)
    outage = intake.receive(values)
    outage.save()
    return outage


@transaction.atomic
def submit_draft(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    intake = begin_as_requester(outage, actor, now)
    if outage.status != Status.DRAFT:
        raise Conflict("This Outage has already been submitted.")
    intake.check(outage.details(), outage).raise_if_any()
    intake.receive(outage.details(), outage).save()


@transaction.atomic
def change(outage: Outage, changes: dict[str, Any], *, actor: User, now: datetime) -> Outage:
    intake = begin_as_requester(outage, actor, now)
    if not outage.is_open:
        raise Conflict(f"This Outage is {outage.status}, and can no longer be changed.")
    asked = outage.details() | outage.requested_details()
    values = _widen_window(asked | changes, changes)
    if problems := check_change(outage, values):
        raise InvalidInput(problems)
    problems = intake.check(values, outage)
    problems.include(_check_reference(values, outage))
    problems.raise_if_any()
    if values != asked:
        intake.change(outage, values).save()
    return outage


def begin_as_requester(outage: Outage, actor: User, now: datetime) -> Intake:
    intake = Intake([outage.resource], actor=actor, now=now)
    if not may_act_on(outage, actor, now, intake.timeline):
        raise Forbidden(f"You do not own or represent {outage.resource} for this Outage.")
    intake.lock()
    outage.lock()
    return intake


def may_act_on(
    outage: Outage, actor: User, now: datetime, timeline: Timeline | None = None
) -> bool:
    """Whether the actor runs the Resource on the Outage's first day, or today if that is past."""
    day = max(outage.first_day, min(market_time.operating_day(now), outage.last_day))
    version = (timeline or Timeline([outage.resource.code])).on(outage.resource.code, day)
    return REQUEST.allows(actor) and version is not None and version.is_run_by(actor)


def _widen_window(values: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """When only the planned times move, the acceptable window stretches to hold them."""
    for edge, planned, outer in (
        ("earliest_start", "planned_start", min),
        ("latest_end", "planned_end", max),
    ):
        if edge not in changes and values[edge] and values[planned]:
            values[edge] = outer(values[edge], values[planned])
    return values


def _check_reference(values: dict[str, Any], own: Outage | None = None) -> Problems:
    others = Outage.objects.exclude(status__in=DROPPED).exclude(pk=own.pk if own else 0)
    same = others.filter(resource=values["resource"], reference=values["reference"])
    if values["reference"] and same.exists():
        return Problems(reference=["Another Outage of this Resource has this reference."])
    return Problems()
