"""The Outage Scheduler (3.1): what a decision covers, the MW out, and who may see an Outage.

Times are in UTC. The eight days of 3.1.6(1) are counted on the Central wall clock.
"""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

CENTRAL = ZoneInfo("America/Chicago")
ALWAYS = datetime(2000, 1, 1, tzinfo=UTC)
NEVER = datetime(2100, 1, 1, tzinfo=UTC)
MAINTENANCE = ("maintenance_1", "maintenance_2", "maintenance_3")
TYPES = ("planned", *MAINTENANCE, "forced", "unavoidable_extension", "opportunity")
UNSCHEDULED = ("forced", "unavoidable_extension")
# 3.1.4.5(5) asks for notice "immediately" after removal. Tieline allows an hour.
NOTICE_DELAY = timedelta(hours=1)
OPPORTUNITY_GRACE = timedelta(hours=1)
# An incoming QSE sees an Outage that is under way only this long before it takes over.
HANDOVER_NOTICE = timedelta(days=7)
WAITING = ("received", "study")
STANDING = ("accepted", "approved")
BEGUN = ("active", "completed")


@dataclass(frozen=True)
class Equipment:
    """A Resource or, with no HSL, a Transmission Element."""

    code: str
    # For each organization, when it owns, represents or connects the equipment: (start, end).
    terms: dict
    hsl: int | None = None
    zone: str = ""
    is_irr: bool = False
    contract_start: datetime = NEVER

    @property
    def is_element(self):
        return self.hsl is None


@dataclass(frozen=True)
class Schedule:
    """What a request asks for (3.1.6.2(1)). The fields have the API's names."""

    planned_start: datetime
    planned_end: datetime
    earliest_start: datetime
    latest_end: datetime
    available_mw: int

    @classmethod
    def of(cls, fields):
        start = fields.get("planned_start") or fields["actual_start"]
        end = fields["planned_end"]
        return cls(
            planned_start=start,
            planned_end=end,
            earliest_start=fields.get("earliest_start") or start,
            latest_end=fields.get("latest_end") or end,
            available_mw=fields.get("available_mw", 0),
        )

    def changed(self, fields, *, has_begun=False):
        """The schedule after a change, which may leave the window out.

        An end of the window with no slack moves with the planned time, until the Outage begins.
        Otherwise it stays, or stretches to hold the new times.
        """
        new = replace(self, **fields)
        start = min(self.earliest_start, new.planned_start)
        if self.earliest_start == self.planned_start:
            start = new.planned_start
        end = max(self.latest_end, new.planned_end)
        if self.latest_end == self.planned_end and not has_begun:
            end = new.planned_end
        return replace(new, **{"earliest_start": start, "latest_end": end} | fields)

    def moved(self, start):
        shift = start - self.planned_start
        return replace(
            self,
            planned_start=start,
            planned_end=self.planned_end + shift,
            earliest_start=self.earliest_start + shift,
            latest_end=self.latest_end + shift,
        )


@dataclass(frozen=True)
class Decision:
    """Leave to be out from `start` to `end`, with at least `available_mw` left."""

    ground: str
    start: datetime
    end: datetime
    available_mw: int

    def within(self, schedule):
        """What is left of it once the requester has changed to this schedule."""
        return replace(
            self,
            start=max(self.start, schedule.earliest_start),
            end=min(self.end, schedule.latest_end),
        )


@dataclass(eq=False)
class Outage:
    id: int
    equipment: Equipment
    type: str
    requester: str
    schedule: Schedule
    status: str = "new"
    reference: str = ""
    group: str = ""
    follows: "Outage | None" = None
    # The status that it had when an Opportunity Outage took its place.
    replaced_while: str = ""
    received_at: datetime | None = None
    requested_change: Schedule | None = None
    decisions: list = field(default_factory=list)
    actual_start: datetime | None = None
    actual_end: datetime | None = None
    # Changes of MW since it began, or was due to, as (from when, MW available).
    steps: list = field(default_factory=list)
    # A copy of it from just before its start was recorded.
    unstarted: "Outage | None" = None

    @property
    def rests_on_opportunity(self):
        return {decision.ground for decision in self.decisions} == {"opportunity"}

    @property
    def asked(self):
        """The schedule that the next change builds on."""
        return self.requested_change or self.schedule

    def span(self, now):
        """When it is out. Actual times replace planned ones, and an overdue Outage has no end.

        One that was approved after its planned start was not out before the approval.
        """
        start = self.actual_start or self.schedule.planned_start
        if self.status in STANDING:
            mw = self.available_at(start)
            cleared = [each.start for each in self.decisions if each.available_mw <= mw]
            start = max(start, min(cleared, default=start))
        end = self.actual_end or self.schedule.planned_end
        if self.status == "active" and end <= now:
            end = NEVER
        return start, end

    def join(self):
        """An extension begins where the Outage before it is to end, whatever start was sent."""
        start = self.follows.schedule.planned_end
        self.schedule = replace(self.schedule, planned_start=start, earliest_start=start)

    def end(self, at):
        """Returns it to service. A step that it never reached is dropped."""
        self.actual_end = at
        self.steps = [step for step in self.steps if step[0] < at]
        self.schedule = replace(self.schedule, available_mw=self.steps[-1][1])

    def change_mw(self, available_mw, start):
        """New MW hold from `start`, and the hours before it keep theirs."""
        steps = self.steps or [(ALWAYS, self.schedule.available_mw)]
        self.steps = [*(step for step in steps if step[0] < start), (start, available_mw)]

    def can_start_again(self, now):
        """Whether a void undoes only its start: it was accepted, and its window is still open."""
        was_scheduled = self.type not in UNSCHEDULED and self.unstarted.status in STANDING
        return was_scheduled and now < self.unstarted.schedule.latest_end

    def undo_start(self):
        """Whatever was changed or decided while it was under way goes with the start."""
        self.actual_start = None
        self.actual_end = None
        self.schedule = self.unstarted.schedule
        self.steps = self.unstarted.steps
        self.decisions = self.unstarted.decisions

    def available_at(self, instant):
        available = self.schedule.available_mw
        for start, mw in self.steps:
            if start <= instant:
                available = mw
        return available


def eight_days_after(instant):
    return (instant.astimezone(CENTRAL) + timedelta(days=8)).astimezone(UTC)


def leave(ground, schedule, start):
    start = max(start, schedule.earliest_start)
    return Decision(ground, start, schedule.latest_end, schedule.available_mw)


def without_review(outage, schedule, outages, now):
    """The decisions that a request received now has with no coordinator: one or none."""
    equipment = outage.equipment
    if outage.type == "forced":
        return [Decision("forced", ALWAYS, NEVER, 0)]
    if outage.type == "unavoidable_extension":
        # 3.1.4.6(1) makes it a Forced Outage, of equipment that is already out.
        if outage.follows.status not in BEGUN:
            return []
        return [Decision("extension", outage.follows.actual_start, NEVER, 0)]
    if schedule.latest_end > equipment.contract_start:
        return []
    if outage.type in MAINTENANCE:
        return [leave("maintenance", schedule, now - NOTICE_DELAY)]
    if equipment.is_element:
        return []
    if outage.type == "opportunity":
        return opportunity(outage, schedule, outages, now)
    if schedule.planned_start > eight_days_after(now):
        return [leave("notice", schedule, eight_days_after(now))]
    return []


def is_forced_off(equipment, outages, instant, *, grace=timedelta(0)):
    """Whether it has no MW because of a Forced Outage, or had none within `grace`."""
    return any(
        outage.equipment is equipment
        and outage.type in UNSCHEDULED
        and outage.status in BEGUN
        and outage.actual_start <= moment <= (outage.actual_end or NEVER)
        and outage.available_at(moment) == 0
        for outage in outages
        for moment in (instant, max(instant - grace, outage.actual_start or instant))
        if moment <= instant
    )


def opportunity(outage, schedule, outages, now):
    """A Resource that is forced off starts early an accepted Outage due within two days."""
    due = outage.follows
    if not is_forced_off(outage.equipment, outages, now) or not due or due.status not in STANDING:
        return []
    if due.schedule.planned_start > now + timedelta(days=2):
        return []
    start = max(now, schedule.earliest_start)
    return [Decision("opportunity", start, due.schedule.latest_end, due.schedule.available_mw)]


def urgent(outage):
    """3.1.4.5(5): Level I that is planned within 24 hours may start at once, even unanswered."""
    schedule = outage.schedule
    is_open = outage.status in WAITING + STANDING
    if outage.type == "maintenance_1" and is_open:
        start = max(outage.received_at - NOTICE_DELAY, schedule.planned_start - timedelta(hours=24))
        return [Decision("urgent", start, schedule.latest_end, schedule.available_mw)]
    return []


def covering(decisions, instant, available_mw):
    return [
        decision
        for decision in decisions
        if decision.start <= instant < decision.end and decision.available_mw <= available_mw
    ]


def first_uncovered(outage, now):
    """The first instant at which it is out, or is to be, with no decision for that time and MW.

    Time past the planned end is left out: nobody can be made to return on time.
    """
    start = outage.actual_start or max(outage.schedule.planned_start, now)
    end = min(outage.schedule.planned_end, outage.actual_end or NEVER)
    if start >= end and not outage.actual_start:
        return None
    edges = [decision.end for decision in outage.decisions] + [at for at, _ in outage.steps]
    for instant in sorted([start, *(edge for edge in edges if start < edge < end)]):
        if not covering(outage.decisions, instant, outage.available_at(instant)):
            return instant
    return None


def capacity_out(outages, hours, now):
    """3.2.3(1)(b): the MW out by (hour, Forecast Zone, column), leaving out zeros."""
    counted = [
        outage
        for outage in outages
        if outage.status in STANDING + BEGUN and not outage.equipment.is_element
    ]
    totals = {}
    for hour in hours:
        deepest = {}
        for outage in counted:
            start, end = outage.span(now)
            if start <= hour < end:
                unit = outage.equipment
                lost = unit.hsl - outage.available_at(hour)
                if lost > deepest.get(unit.code, (0, None))[0]:
                    deepest[unit.code] = (lost, unit)
        for lost, unit in deepest.values():
            key = (hour, unit.zone, "irr_mw" if unit.is_irr else "other_mw")
            totals[key] = totals.get(key, 0) + lost
    return totals


def may_see(organization, outage, now):
    """Whether the Outage falls in the organization's days. One never sent is its author's alone."""
    if outage.received_at is None:
        return organization == outage.requester
    if organization == "ERCOT":
        return True
    if organization not in outage.equipment.terms:
        return False
    first, last = outage.equipment.terms[organization]
    start, end = outage.span(now)
    if outage.status == "active" and now < first - HANDOVER_NOTICE:
        return False
    if end == NEVER:
        # Nobody knows yet whether an overdue Outage will run into later days.
        return start < last and first <= now
    return start < last and first < end
