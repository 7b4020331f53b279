"""Applies the rules to Outage requests and changes. It reads, and its callers save."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from accounts.models import User
from core import locks, market_time, text
from core.errors import Forbidden, InvalidInput, Problems
from core.rulebook.catalog import NPRR1108, OUTAGE_NOTICE_DAYS
from core.rulebook.services import Rulebook, business_calendar
from outages import links, trains
from outages.models import DETAILS, NEVER, Outage
from outages.permissions import REQUEST
from outages.rules import checks, decisions, spans
from outages.rules.cautions import cautions
from outages.rules.findings import findings
from outages.rules.terms import SCHEDULED, UNFORESEEN, WAITING, Status, Type
from outages.twins import Twins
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
        entries = list(entries)
        self.actor = actor
        self.now = now
        self.resources = {each["resource"] for each in entries if each.get("resource")}
        self.elements = {each["element"] for each in entries if each.get("element")}
        self.timeline = Timeline(each.code for each in self.resources)
        self.rules = Rulebook().on(market_time.operating_day(now))
        self.notice_days = int(self.rules.value(OUTAGE_NOTICE_DAYS))
        self.calendar = business_calendar()

    @classmethod
    def to_act_on(cls, outage: Outage, *, actor: User, now: datetime) -> "Intake":
        """Checks that the Outage is the actor's, and locks it."""
        equipment = {"resource": outage.resource, "element": outage.element}
        intake = cls([equipment], actor=actor, now=now)
        if not outage.is_run_by(actor, now, intake.timeline):
            raise Forbidden(f"You do not own or represent {outage.equipment} for this Outage.")
        intake.lock()
        outage.lock()
        return intake

    @cached_property
    def tests(self) -> CapabilityTests:
        return CapabilityTests(self.resources)

    @cached_property
    def twins(self) -> Twins:
        return Twins(self.resources, self.elements, actor=self.actor)

    def lock(self) -> None:
        """Requests for one piece of equipment take turns, so that a reference is used once."""
        locks.all_until_commit(f"outages of {each}" for each in self.resources | self.elements)

    def complete(self, given: Values) -> Values:
        """Fill in what a new request may leave out."""
        return links.resolve(self.with_defaults(BLANK | given), now=self.now)

    def with_defaults(self, values: Values) -> Values:
        """The MW that an element, or a train with one unit out, leaves available."""
        if values.get("element") and values.get("available_mw", 0) is None:
            return values | {"available_mw": Decimal(0)}
        if values.get("unit") and (version := self.registration(values)):
            return trains.with_unit(values, version, self.day_of(values))
        return values

    def day_of(self, values: Values) -> date:
        return market_time.operating_day(checks.start_of(values) or self.now)

    def registration(self, values: Values, day: date | None = None) -> Registration | None:
        resource = values.get("resource")
        return self.timeline.on(resource.code, day or self.day_of(values)) if resource else None

    def check(self, values: Values, old: Outage | None = None) -> Problems:
        values = self.with_defaults(values)
        has_begun = bool(old and old.status == Status.ACTIVE)
        day = market_time.operating_day(self.now) if has_begun else self.day_of(values)
        start = checks.start_of(values)
        moves = not old or old.status == Status.DRAFT or start != checks.start_of(old.details())
        derates_anew = moves or (old and values["available_mw"] != old.available_mw)
        version = self.registration(values, day)
        is_ours = version and version.is_run_by(self.actor)
        hsl = version.seasonal_hsl(day) if version and is_ours and derates_anew else None
        problems = checks.check_request(values, now=self.now, hsl_mw=hsl, start_is_new=moves)
        if start:
            problems.include(self.check_equipment(values, day))
        if values.get("is_thermal_host") and not (version and version.is_qualifying_facility):
            problems.add("is_thermal_host", "Only a Qualifying Facility has a thermal host.")
        if moves and version and is_ours and (wrong := trains.check_unit(values, version)):
            problems.pop("available_mw", None)
            problems.add("unit", wrong)
        if moves and not problems:
            problems.include(links.check(values, now=self.now, old=old))
        if not problems:
            problems.include(links.check_opportunity(values))
        return problems

    def check_equipment(self, values: Values, day: date) -> Problems:
        """Whether it is the actor's, and in service, on the day."""
        problems = Problems()
        version = self.registration(values, day)
        if values.get("resource") and not (version and version.is_run_by(self.actor)):
            problems.add("resource", f"You do not own or represent {values['resource']} on {day}.")
        elif version and version.service == Service.RETIRED:
            problems.add("resource", f"{version} is retired on {day}.")
        if (element := values.get("element")) and not element.is_in_service(day):
            problems.add("element", f"{element} is not in service on {day}.")
        return problems

    def decide(self, values: Values) -> decisions.Decision:
        version = self.registration(values)
        start = checks.start_of(values)
        assert start
        earliest, latest = checks.window_of(values)
        window = (max(earliest, min(start, self.now)), latest)
        request = decisions.Request(
            type=values["type"],
            start=start,
            received_at=self.now,
            is_transmission=version is None,
            reliability=reliability_during(self.timeline, version.code, *window) if version else "",
            is_nuclear=bool(version and version.fuel == Fuel.NUCLEAR),
            is_thermal_host=values["is_thermal_host"],
        )
        return decisions.decide(
            request,
            notice_days=self.notice_days,
            nprr1108=self.rules.in_force(NPRR1108),
            calendar=self.calendar,
        )

    def findings(self, values: Values, received_at: datetime) -> list[dict[str, str]]:
        version = self.registration(values)
        start = checks.start_of(values)
        day = self.day_of(values)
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

    def warn(self, outage: Outage) -> None:
        """Store what looks wrong with it, or with the change that waits."""
        asked = outage.requested
        version = self.registration(asked.details())
        found = cautions(
            asked.details(),
            received_at=outage.received_at or self.now,
            hsl_mw=version.seasonal_hsl(asked.first_day) if version else None,
            cleared_from=None if outage.answer_due_at else outage.cleared_from,
        )
        outage.warnings = [asdict(each) for each in (*self.twins.cautions(asked), *found)]

    def draft(self, values: Values) -> Outage:
        outage = Outage(**values, status=Status.DRAFT, requester=self.actor.organisation)
        self.warn(outage)
        return outage.stamp("Saved as a draft.", actor=self.actor, now=self.now)

    def receive(self, values: Values, draft: Outage | None = None) -> Outage:
        """A checked request with its decision."""
        outage = draft or Outage(requester=self.actor.organisation, status=Status.DRAFT)
        decision = self.decide(values)
        outage.assign(values).take(decision)
        if outage.type in UNFORESEEN and outage.actual_start:
            outage.become(Status.ACTIVE)
        outage.findings = self.findings(values, self.now)
        self._acknowledge(outage, "Submitted.", decision)
        self.twins.add(outage)
        return outage

    def change(self, outage: Outage, values: Values, mw_from: datetime | None = None) -> Outage:
        """A checked change with its decision. An active Outage's MW change at `mw_from`, or now."""
        changed = {name: new for name, new in values.items() if new != getattr(outage, name)}
        if outage.status == Status.ACTIVE:
            return self._change_under_way(outage, values, changed, mw_from)
        # Both ends of the window can be used without asking again, so a wider one is decided.
        earliest, latest = checks.window_of(values)
        widens = earliest < outage.window[0] or latest > outage.window[1]
        if outage.status in (*WAITING, *SCHEDULED) and (changed.keys() & SCHEDULE or widens):
            decision = self.decide(values)
            if outage.status in SCHEDULED and decision.status == Status.RECEIVED:
                outage.cleared_from = outage.first_cleared_at(self.notice_days)
                return self._hold(outage, changed, decision, "Change requested.")
            outage.requested_change = None
            outage.findings = self.findings(values, self.now)
            outage.assign(changed).take(decision)
            return self._acknowledge(outage, "Changed.", decision)
        note = "Details changed."
        if outage.requested_change:
            outage.drop_change()
            note = "The requested change was taken back."
            outage.decision_reason = f"{note} The schedule stands."
        return self._amend(outage.assign(changed), note)

    def _change_under_way(
        self, outage: Outage, values: Values, changed: Values, mw_from: datetime | None
    ) -> Outage:
        notes = []
        changed.pop("available_mw", None)
        if mw_from or values["available_mw"] != outage.available_mw:
            notes.append(self._step(outage, values, mw_from or self.now))
        latest = checks.window_of(values)[1]
        waits = outage.type not in UNFORESEEN and latest > outage.window[1]
        if waits:
            del changed["latest_end"]
        if "planned_end" in changed:
            notes.append(f"It is now due back at {text.when(values['planned_end'])}.")
        outage.assign(changed)
        if not waits:
            return self._amend(outage, " ".join(notes) or "Details changed.")
        reason = "It has begun, so a coordinator decides on a later latest end."
        decision = decisions.Decision(Status.RECEIVED, "3.1.4.6(1)", reason, self.now)
        return self._hold(
            outage, {"latest_end": latest}, decision, " ".join([*notes, "Change requested."])
        )

    def _step(self, outage: Outage, values: Values, start: datetime) -> str:
        so_far = outage.spans(NEVER)
        begun = [each.start for each in so_far if each.start <= self.now]
        if start == self.now and not begun:  # Its start was recorded a little ahead of the clock.
            start = outage.starts_at
        if start < (last_step := max(begun, default=outage.starts_at)):
            wrong = f"Its present MW hold from {text.when(last_step)}. Correct it to change those."
            raise InvalidInput({"available_from": [f"This is too early. {wrong}"]})
        if start > self.now and start >= values["planned_end"]:
            raise InvalidInput({"available_from": ["This must be before the planned end."]})
        if start < self.now:
            day = market_time.operating_day(start)
            if wrong_day := self.check_equipment(values, day).get("resource"):
                raise InvalidInput({"available_from": wrong_day})
        step = spans.Span(start, NEVER, values["available_mw"])
        outage.keep_spans([*spans.clipped(so_far, outage.starts_at, start), step])
        return f"{text.number(step.available_mw)} MW are available from {text.when(start)}."

    def _amend(self, outage: Outage, note: str) -> Outage:
        outage.findings = self.findings(outage.details(), outage.received_at or self.now)
        self.warn(outage)
        return outage.stamp(note, actor=self.actor, now=self.now)

    def _hold(
        self, outage: Outage, changed: Values, decision: decisions.Decision, note: str
    ) -> Outage:
        outage.requested_change = {name: getattr(new, "pk", new) for name, new in changed.items()}
        outage.explain(decision)
        return self._acknowledge(outage, f"{note} The schedule stands.", decision)

    def _acknowledge(self, outage: Outage, what: str, decision: decisions.Decision) -> Outage:
        """The reply to a request is its acknowledgment (3.1.6.1)."""
        outage.received_at = outage.acknowledged_at = self.now
        outage.acknowledge_by = self.calendar.add_business_hours(self.now, ACKNOWLEDGE_WITHIN_HOURS)
        self.warn(outage)
        is_waiting = decision.status == Status.RECEIVED
        verdict = "Waiting for ERCOT" if is_waiting else decision.status.label
        note = f"{what} {verdict} under {decision.section}: {decision.reason}"
        return outage.stamp(note, actor=self.actor, now=self.now)


def reliability_during(timeline: Timeline, code: str, start: datetime, end: datetime) -> str:
    """The first reliability contract that the Resource holds on any day of the range."""
    first = market_time.operating_day(start)
    last = market_time.last_day_before(end)
    for version in timeline.versions.get(code, ()):
        overlaps = version.effective_from <= last and first < (version.effective_to or date.max)
        if overlaps and version.reliability:
            return version.reliability
    return ""


def check_change(outage: Outage, values: Values) -> Problems:
    """What cannot be changed, given how far the Outage has come."""
    problems = Problems()
    changed = {name for name, new in values.items() if new != getattr(outage, name)}
    is_linked_type = values["type"] in (*UNFORESEEN, Type.OPPORTUNITY) or outage.type in UNFORESEEN
    remedy = "void" if outage.status == Status.ACTIVE else "cancel"
    for name in changed & {"resource", "element", "follows", "unit"}:
        problems.add(name, f"To change this, {remedy} the Outage and submit a new one.")
    if values["available_mw"] is None:
        problems.add("available_mw", "Give the MW that stay available, or 0 (3.1.6.2(1)(c)).")
    elif outage.status == Status.ACTIVE:
        for name in changed & {"type", "planned_start"}:
            problems.add(name, "This cannot change once the Outage has begun.")
        if "actual_start" in changed:
            problems.add("actual_start", "To change this, correct the Outage and give a reason.")
        if outage.type not in UNFORESEEN:
            problems.include(_check_growth(outage, values))
    elif "type" in changed and outage.status != Status.DRAFT and is_linked_type:
        problems.add("type", "Enter this type as a new Outage.")
    return problems


def _check_growth(outage: Outage, values: Values) -> Problems:
    """An Outage under way stays within what was accepted."""
    problems = Problems()
    if values["planned_end"] > outage.window[1]:
        problems.add(
            "planned_end",
            f"This is after its latest end, {text.when(outage.window[1])}. "
            "Submit an unavoidable extension (3.1.4.6(1)).",
        )
    lowest_mw = min(each.available_mw for each in outage.spans(NEVER))
    if values["available_mw"] < lowest_mw:
        problems.add(
            "available_mw",
            f"It was accepted with {text.number(lowest_mw)} MW available. "
            "Enter a Forced Outage for the rest (3.1.4.6(2)).",
        )
    return problems


def may_act_on(
    outage: Outage, actor: User, now: datetime, timeline: Timeline | None = None
) -> bool:
    """Whether the actor runs the Resource on the Outage's first day, or today if that is past."""
    return outage.is_run_by(actor, now, timeline)
