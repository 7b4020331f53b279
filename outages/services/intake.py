"""Applies the rules to Outage requests and changes. It reads, and its callers save."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from accounts.models import User
from core import locks, market_time, text
from core.errors import Forbidden, InvalidInput, Problems
from core.rulebook.catalog import NPRR1108, OUTAGE_NOTICE_DAYS
from core.rulebook.services import Rulebook, business_calendar
from outages.models import DETAILS, NEVER, SWITCH_STATES, Outage
from outages.permissions import REQUEST
from outages.rules import checks, decisions
from outages.rules.cautions import about_mw
from outages.rules.findings import findings
from outages.rules.terms import SCHEDULED, UNFORESEEN, WAITING, Status, Type
from outages.selectors import daily_limit, trains
from outages.selectors.registrations import day_not_run, reliability_during
from outages.selectors.twins import Twins
from outages.services import links
from registry.models import Registration
from registry.rules.terms import Fuel, Service
from registry.selectors.equipment import CapabilityTests
from registry.selectors.versions import Timeline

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
        if moves and values.get("actual_start") and "resource" not in problems:
            problems.include(self.check_run(values, values["actual_start"], "resource"))
        if values.get("is_thermal_host") and not (version and version.is_qualifying_facility):
            problems.add("is_thermal_host", "Only a Qualifying Facility has a thermal host.")
        for name in SWITCH_STATES:
            if values.get(name) and values.get("resource"):
                problems.add(name, "Only a Transmission Element is held open or closed.")
        if moves and version and is_ours and (wrong := trains.check_unit(values, version)):
            problems.pop("available_mw", None)
            problems.add("unit", wrong)
        if moves and not problems:
            problems.include(links.check(values, now=self.now, old=old))
        if old and not moves and old.status in SCHEDULED and old.ends_at <= self.now:
            for name in (name for name in SCHEDULE if values[name] != old.as_asked()[name]):
                problems.add(
                    name, "Its planned end has passed. Record its start, or reschedule it."
                )
        if not problems:
            problems.include(links.check_bounds(values, old))
        return problems

    def check_run(self, values: Values, since: datetime, field: str) -> Problems:
        """What it says of the hours from then to now must fall in the actor's own days."""
        resource = values.get("resource")
        day = resource and day_not_run(self.timeline, resource.code, self.actor, since, self.now)
        if not day:
            return Problems()
        return Problems({field: [f"You do not own or represent {resource} on {day}."]})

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
        found = list(self.twins.cautions(asked))
        if version := self.registration(asked.details()):
            found += about_mw(
                asked.available_mw,
                hsl_mw=version.seasonal_hsl(asked.first_day),
                without_unit_mw=trains.mw_without_unit(asked, version),
            )
        outage.warnings = [asdict(each) for each in found]
        outage.warnings = outage.current_warnings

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
            if outage.status in SCHEDULED and _stays_begun(outage, changed, self.now):
                decision = replace(decision, cleared_from=outage.cleared_from)
            outage.requested_change = None
            outage.findings = self.findings(values, self.now)
            outage.take_changes(changed, now=self.now).take(decision)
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
        outage.presumed_end = None  # Its owner now speaks for it, and not ERCOT's reports alone.
        changed.pop("available_mw", None)
        if mw_from or values["available_mw"] != outage.available_at(self.now):
            notes.append(self._step(outage, values, mw_from or self.now))
        reason = "" if outage.type in UNFORESEEN else self._why_it_waits(outage, values)
        if reason:
            decision = decisions.Decision(Status.RECEIVED, "3.1.4.6(1)", reason, self.now)
            return self._hold(outage, changed, decision, " ".join([*notes, "Change requested."]))
        if "planned_end" in changed:
            notes.append(f"It is now due back at {text.when(values['planned_end'])}.")
        return self._amend(outage.assign(changed), " ".join(notes) or "Details changed.")

    def _why_it_waits(self, outage: Outage, values: Values) -> str:
        """Why a later end for an Outage under way needs a coordinator, if it does."""
        end = values["planned_end"]
        if checks.window_of(values)[1] > outage.window[1]:
            return "It has begun, so a coordinator decides on a later latest end."
        if end <= outage.planned_end:
            return ""
        was_approved = outage.past_versions().filter(status=Status.APPROVED).exists()
        contract = reliability_during(self.timeline, outage.equipment, outage.planned_end, end)
        if outage.resource_id and contract and not was_approved:
            return "The Resource holds a reliability contract by then, so a coordinator decides."
        return daily_limit.excess(outage.preview({"planned_end": end}), beyond=outage)

    def _step(self, outage: Outage, values: Values, start: datetime) -> str:
        begun = [each.start for each in outage.spans(NEVER) if each.start <= self.now]
        if start == self.now and not begun:  # Its start was recorded a little ahead of the clock.
            start = outage.starts_at
        last_step = max(begun, default=outage.starts_at)
        replaces_hours = start == last_step and market_time.next_hour_start(start) < self.now
        if start < last_step or replaces_hours:
            message = (
                f"This must be after {text.when(last_step)}, when its present MW took effect. "
                "To change those, correct the Outage."
            )
            raise InvalidInput({"available_from": [message]})
        if start > self.now and start >= values["planned_end"]:
            raise InvalidInput({"available_from": ["This must be before the planned end."]})
        self.check_run(values, start, "available_from").raise_if_any()
        outage.step(values["available_mw"], start=start)
        return f"{text.number(values['available_mw'])} MW are available from {text.when(start)}."

    def _amend(self, outage: Outage, note: str) -> Outage:
        outage.findings = self.findings(outage.details(), outage.received_at or self.now)
        self.warn(outage)
        return outage.stamp(note, actor=self.actor, now=self.now)

    def _hold(
        self, outage: Outage, changed: Values, decision: decisions.Decision, note: str
    ) -> Outage:
        """The schedule waits. Other details, such as a phone number, change at once."""
        held = {name: new for name, new in changed.items() if name in (*SCHEDULE, *WINDOW)}
        outage.assign({name: new for name, new in changed.items() if name not in held})
        outage.requested_change = held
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


def _stays_begun(outage: Outage, changed: Iterable[str], now: datetime) -> bool:
    """Whether its planned start has passed, and the change does not move it."""
    return outage.starts_at <= now and "planned_start" not in changed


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
    if checks.window_of(values)[0] < outage.window[0]:
        problems.add("earliest_start", "This cannot change once the Outage has begun.")
    if values["planned_end"] > outage.window[1]:
        problems.add(
            "planned_end",
            f"This is after its latest end, {text.when(outage.window[1])}. "
            "Use Extend on its page to submit an unavoidable extension (3.1.4.6(1)).",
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
