"""Applies the rules to Outage requests and changes. It reads, and its callers save."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from accounts.models import User
from core import locks, market_time
from core.errors import Problems
from core.rulebook.catalog import NPRR1108, OUTAGE_NOTICE_DAYS
from core.rulebook.services import Rulebook, business_calendar
from outages import links
from outages.models import DETAILS, Outage
from outages.permissions import REQUEST
from outages.rules import checks, decisions
from outages.rules.findings import findings
from outages.rules.terms import SCHEDULED, UNFORESEEN, WAITING, Status, Type
from registry.equipment.services import CapabilityTests
from registry.models import Registration
from registry.rules.terms import Fuel, Service
from registry.versions import Timeline

Values = dict[str, Any]
# A change to any of these is a change to the schedule, and is decided.
SCHEDULE = {"type", "planned_start", "planned_end", "available_mw", "is_thermal_host"}
WINDOW = {"earliest_start": min, "latest_end": max}
BLANK = {name: Outage._meta.get_field(name).get_default() for name in DETAILS}  # type: ignore[union-attr]
ACKNOWLEDGE_WITHIN_HOURS = 2


class Intake:
    """The registry, the rulebook and the calendar, read once for any number of entries."""

    def __init__(self, entries: Iterable[Values], *, actor: User, now: datetime) -> None:
        REQUEST.require(actor)
        self.actor, self.now, entries = actor, now, list(entries)
        self.resources = {each["resource"] for each in entries if each.get("resource")}
        self.elements = {each["element"] for each in entries if each.get("element")}
        self.timeline = Timeline(each.code for each in self.resources)
        self.rules = Rulebook().on(market_time.operating_day(now))
        self.calendar = business_calendar()

    @cached_property
    def tests(self) -> CapabilityTests:
        return CapabilityTests(self.resources)

    def lock(self) -> None:
        """Requests for one piece of equipment take turns, so that a reference is used once."""
        locks.all_until_commit(f"outages of {each}" for each in self.resources | self.elements)

    def complete(self, given: Values) -> Values:
        """Fill in what a new request may leave out."""
        values = BLANK | given
        if values["element"] and values["available_mw"] is None:
            values["available_mw"] = Decimal(0)
        return links.resolve(values, now=self.now)

    def day_of(self, values: Values) -> date:
        return market_time.operating_day(checks.start_of(values) or self.now)

    def registration(self, values: Values, day: date | None = None) -> Registration | None:
        resource = values.get("resource")
        return self.timeline.on(resource.code, day or self.day_of(values)) if resource else None

    def check(self, values: Values, old: Outage | None = None) -> Problems:
        has_begun = bool(old and old.status == Status.ACTIVE)
        day = market_time.operating_day(self.now) if has_begun else self.day_of(values)
        version = self.registration(values, day)
        version = version if version and version.is_run_by(self.actor) else None
        start = checks.start_of(values)
        moves = not old or old.status == Status.DRAFT or start != old.starts_at
        derates_anew = moves or (old and values["available_mw"] != old.available_mw)
        hsl = version.seasonal_hsl(day) if version and derates_anew else None
        problems = checks.check_request(values, now=self.now, hsl_mw=hsl, start_is_new=moves)
        if values.get("resource") and start and not version:
            problems.add("resource", f"You do not own or represent {values['resource']} on {day}.")
        elif version and version.service == Service.RETIRED:
            problems.add("resource", f"{version} is retired by then.")
        if values.get("is_thermal_host") and not (version and version.is_qualifying_facility):
            problems.add("is_thermal_host", "Only a Qualifying Facility has a thermal host.")
        if (element := values.get("element")) and not element.is_in_service(day):
            problems.add("element", f"{element} is not in service on {day}.")
        if moves and not problems:
            problems.include(links.check(values, now=self.now))
        return problems

    def decide(self, values: Values) -> decisions.Decision:
        version, start = self.registration(values), checks.start_of(values)
        assert start
        request = decisions.Request(
            type=values["type"],
            start=start,
            received_at=self.now,
            is_transmission=version is None,
            reliability=version.reliability if version else "",
            is_nuclear=bool(version and version.fuel == Fuel.NUCLEAR),
            is_thermal_host=values["is_thermal_host"],
        )
        notice_days = int(self.rules.value(OUTAGE_NOTICE_DAYS))
        return decisions.decide(
            request,
            notice_days=notice_days,
            nprr1108=self.rules.in_force(NPRR1108),
            calendar=self.calendar,
        )

    def findings(self, values: Values, received_at: datetime) -> list[dict[str, str]]:
        version, start, day = (
            self.registration(values),
            checks.start_of(values),
            self.day_of(values),
        )
        assert start
        is_derate = version and values["available_mw"]
        found = findings(
            outage_type=Type(values["type"]),
            notice=start - received_at,
            duration=values["planned_end"] - start,
            available_mw=values["available_mw"],
            hsl_mw=version.seasonal_hsl(day) if version else None,
            tested_mw=self.tests.latest(values["resource"].pk, day) if is_derate else None,
        )
        return [{"section": section, "reason": reason} for section, reason in found]

    def receive(self, values: Values, draft: Outage | None = None) -> Outage:
        """A checked request with its decision."""
        outage = (draft or Outage(requester=self.actor.organisation, status=Status.DRAFT)).assign(
            values
        )
        decision = self.decide(values)
        outage.take(decision)
        if outage.type in UNFORESEEN and outage.actual_start:
            outage.become(Status.ACTIVE)
        outage.findings = self.findings(values, self.now)
        return self._acknowledge(outage, "Submitted.", decision)

    def change(self, outage: Outage, values: Values) -> Outage:
        """A checked change with its decision."""
        changed = {name: new for name, new in values.items() if new != getattr(outage, name)}
        # An earlier `earliest_start` can be used at once, so it is as good as a new schedule.
        earliest = changed.get("earliest_start")
        widens = earliest and outage.earliest_start and earliest < outage.earliest_start
        if outage.status in (*WAITING, *SCHEDULED) and (changed.keys() & SCHEDULE or widens):
            decision = self.decide(values)
            if outage.status in SCHEDULED and decision.status == Status.RECEIVED:
                outage.requested_change = {k: getattr(v, "pk", v) for k, v in changed.items()}
                outage.explain(decision)
                return self._acknowledge(outage, "Change requested. The schedule stands.", decision)
            outage.requested_change, outage.findings = None, self.findings(values, self.now)
            outage.assign(changed).take(decision)
            return self._acknowledge(outage, "Changed.", decision)
        note = "Details changed."
        if outage.requested_change:
            outage.requested_change = outage.answer_due_at = None
            note = "The requested change was taken back."
            outage.decision_reason = f"{note} The schedule stands."
        outage.findings = self.findings(values, outage.received_at or self.now)
        return outage.assign(changed).stamp(note, actor=self.actor, now=self.now)

    def _acknowledge(self, outage: Outage, what: str, decision: decisions.Decision) -> Outage:
        """The reply to a request is its acknowledgement (3.1.6.1)."""
        outage.received_at = outage.acknowledged_at = self.now
        outage.acknowledge_by = self.calendar.add_business_hours(self.now, ACKNOWLEDGE_WITHIN_HOURS)
        verdict = "Waits for ERCOT" if decision.status == Status.RECEIVED else decision.status.label
        note = f"{what} {verdict} under {decision.section}: {decision.reason}"
        return outage.stamp(note, actor=self.actor, now=self.now)


def check_change(outage: Outage, values: Values) -> Problems:
    """What cannot be changed, given how far the Outage has come."""
    problems = Problems()
    changed = {name for name, new in values.items() if new != getattr(outage, name)}
    for name in changed & {"resource", "element", "follows"}:
        problems.add(name, "To change this, cancel the Outage and submit it anew.")
    if values["available_mw"] is None:
        problems.add("available_mw", "Give the MW that stay available, or 0 (3.1.6.2(1)(c)).")
    elif outage.status == Status.ACTIVE:
        for name in changed & {"type", "planned_start", "actual_start"}:
            problems.add(name, "This cannot change once the Outage has begun.")
        growth = {
            "planned_end": values["planned_end"] > outage.planned_end,
            "available_mw": values["available_mw"] < outage.available_mw,
        }
        for name in (
            name for name, grows in growth.items() if grows and outage.type not in UNFORESEEN
        ):
            problems.add(name, "Submit an unavoidable extension or a Forced Outage (3.1.4.6).")
    elif (
        outage.status != Status.DRAFT
        and "type" in changed
        and values["type"] in (*UNFORESEEN, Type.OPPORTUNITY)
    ):
        problems.add("type", "Enter this type as a new Outage.")
    return problems


def may_act_on(
    outage: Outage, actor: User, now: datetime, timeline: Timeline | None = None
) -> bool:
    """Whether the actor runs the Resource on the Outage's first day, or today if that is past."""
    if not REQUEST.allows(actor):
        return False
    if outage.element:
        return outage.element.owner_id == actor.organisation_id
    day = max(outage.first_day, min(market_time.operating_day(now), outage.last_day))
    version = (timeline or Timeline([outage.equipment])).on(outage.equipment, day)
    return version is not None and version.is_run_by(actor)
