"""Random moves for the machine. Most suit the Outage's state, and some suit nothing."""

from dataclasses import asdict
from datetime import timedelta

from tests.outages.machine import STAFF_STEPS
from tests.outages.machine_market import EQUIPMENT, HOUR, LAST_MOMENT, ROLES, requesters
from tests.reference import outages as reference
from tests.reference.outages import BEGUN, MAINTENANCE, STANDING, WAITING

MINUTE = timedelta(minutes=1)
# In hours, on both sides of the rules' 24 hours, two days and eight days.
LEADS = (0.5, 0.5, 3, 3, 20, 30, 47, 80, 192, 192.5, 216)
LENGTHS = (4, 9.5, 30, 60)
SLACKS = (0, 0, 5, 50)
MWS = (0, 0, 30, 60, 90)
UNSTARTED = ("draft", *WAITING, *STANDING)
# The states in which each step is meant to be taken.
STEPS = {
    "submit": ("draft",),
    "change": (*UNSTARTED, "active"),
    "reschedule": UNSTARTED,
    "take-back": (),
    "start": STANDING,
    "complete": ("active",),
    "cancel": UNSTARTED,
    "cancel-group": UNSTARTED,
    "approve": WAITING,
    "reject": WAITING,
    "withdraw": STANDING,
    "request-information": WAITING,
    "note": ("study", "active"),
    "let-stand": STANDING,
    "correct": BEGUN,
    "void": BEGUN,
    "extend": ("active",),
    "take-opportunity": STANDING,
    "replan": (*WAITING, *STANDING, "active"),
}
LEADS_TO = {
    "approve": "approved",
    "reject": "rejected",
    "cancel": "cancelled",
    "withdraw": "withdrawn",
    "request-information": "study",
    "void": "cancelled",
}
# Steps that end an Outage are rare, so that most Outages live long.
RARE = 0.4
WEIGHTS = {
    "submit": 7,
    "change": 7,
    "start": 7,
    "approve": 7,
    "extend": 3,
    "correct": 3,
    "take-back": 2,
    "void": 1.5,
    "reschedule": 2,
    "complete": 1.5,
    "take-opportunity": 1,
    "replan": 1,
}


class Moves:
    def __init__(self, machine, dice):
        self.machine = machine
        self.dice = dice
        # Two pieces of equipment at a time, so that Outages meet.
        self.equipment = [self.rarest(EQUIPMENT, lambda each: ("equipment", each.code))]
        self.equipment.append(dice.choice(EQUIPMENT))
        self.probed = set()

    def rarest(self, choices, key):
        """A choice that has not been reached yet, or else any."""
        unreached = [each for each in choices if not self.machine.reached[key(each)]]
        return self.dice.choice(unreached or choices)

    def hours(self, choices):
        return self.dice.choice(choices) * HOUR

    def requester(self, equipment):
        roles = requesters(equipment)
        return self.dice.choice([roles[0], *roles])

    def play(self):
        machine = self.machine
        live = [each for each in machine.outages.values() if each.status in STEPS["change"]]
        roll = self.dice.random()
        if not live or roll < 0.3 / len(live):
            self.create(self.dice.choice(self.equipment))
        elif roll > 0.9:
            outage = self.dice.choice(list(machine.outages.values()))
            role = self.rarest(list(ROLES), lambda each: ("role", each))
            self.take(self.dice.choice(list(STEPS)), outage, role)
        elif roll > 0.82:
            self.wait(self.dice.choice(live))
        else:
            self.take_a_fitting_step()

    def take_a_fitting_step(self):
        choices = []
        weights = []
        for outage in self.machine.outages.values():
            for name, states in STEPS.items():
                answers = outage.requested_change and name in ("approve", "reject", "take-back")
                if outage.status in states or answers:
                    choices.append((name, outage))
                    weights.append(WEIGHTS.get(name, RARE) + self.novelty(name, outage))
        [(name, outage)] = self.dice.choices(choices, weights)
        self.machine.reach("tried", name, outage.status)
        role = self.requester(outage.equipment)
        if name in STAFF_STEPS or (name in ("correct", "void") and self.dice.random() < 0.3):
            role = "coordinator"
        self.take(name, outage, role)
        self.start_without_leave(outage)

    def novelty(self, name, outage):
        """The extra weight of a step that may reach something new."""
        side = "element" if outage.equipment.is_element else "resource"
        goals = [("tried", name, outage.status)]
        if name in LEADS_TO and outage.status in STEPS[name]:
            goals.append(("transition", outage.status, LEADS_TO[name]))
        if name == "approve":
            goals.append(
                ("change", "approved") if outage.requested_change else ("start", "approval")
            )
        elif name == "change" and outage.status in STANDING and outage.type == "planned":
            goals.append(("change", "approved"))
        elif name == "start":
            goals += [("start", decision.ground) for decision in outage.decisions]
        elif name == "extend" and outage.type in ("planned", *MAINTENANCE):
            goals += [("type", "unavoidable_extension", side), ("timer", "extension")]
        elif name == "take-opportunity" and side == "resource" and not outage.follows:
            goals.append(("start", "opportunity"))
        elif name == "replan":
            goals += [("plan", "changed"), ("plan", "unchanged")]
        elif name not in ("extend", "take-opportunity"):
            goals.append(("step", name))
        return sum(8 for goal in goals if not self.machine.reached[goal])

    def take(self, name, outage, role):
        special = getattr(self, name.replace("-", "_"), None)
        if special:
            special(role, outage)
        else:
            self.machine.step(role, outage, name)

    def fields(self, equipment, kind, *, leads=LEADS):
        now = self.machine.now
        if kind == "forced":
            start = now - self.hours((0, 0.5, 3))
            fields = {"actual_start": start, "planned_end": now + self.hours(LENGTHS)}
        else:
            start = now + self.hours(leads)
            end = start + self.hours(LENGTHS)
            fields = {"planned_start": start, "planned_end": end}
            if self.dice.random() < 0.6:
                fields["earliest_start"] = self.dice.choice([now, start - self.hours(SLACKS)])
                fields["latest_end"] = end + self.hours(SLACKS)
        if not equipment.is_element:
            fields["available_mw"] = self.dice.choice(MWS)
        return fields | {"type": kind}

    def create(self, equipment):
        kinds = ["planned", "planned", "planned", "forced", *MAINTENANCE, "maintenance_1"]
        if equipment.is_element:
            kinds.append("opportunity")
        side = "element" if equipment.is_element else "resource"
        kind = self.rarest(kinds, lambda each: ("type", each, side))
        leads = (0.5, 3, 20, 30) if kind == "maintenance_1" else LEADS
        if equipment.is_element and kind == "planned":
            leads = (30, 73, 80, 216)
        fields = self.fields(equipment, kind, leads=leads)
        fields["reference"] = f"R{len(self.machine.log)}"
        role = self.requester(equipment)
        if self.dice.random() < 0.1:
            role = self.dice.choice(list(ROLES))
        roll = self.dice.random()
        if roll < 0.15 and kind in ("planned", *MAINTENANCE):
            self.machine.plan(role, [(equipment, fields)], cancel_left_out=roll < 0.04)
            return
        fields["group"] = "Spring"
        fields["draft"] = roll > 0.8
        if outage := self.machine.create(role, equipment, fields):
            self.start_without_leave(outage)

    def replan(self, role, outage):
        schedule = outage.schedule.changed(self.edits(outage))
        fields = asdict(self.dice.choice([schedule, schedule, outage.schedule]))
        fields |= {"type": outage.type, "reference": outage.reference, "group": outage.group}
        if outage.equipment.is_element:
            del fields["available_mw"]
        if outage.reference:
            self.machine.plan(role, [(outage.equipment, fields)], cancel_left_out=False)

    def edits(self, outage):
        schedule = outage.schedule
        now = self.machine.now
        shift = self.hours((-30, -3, 3, 30))
        edits = [
            {"planned_end": schedule.planned_end + shift},
            {"planned_end": schedule.latest_end},
        ]
        if outage.type != "forced":
            edits.append({"latest_end": schedule.latest_end + self.hours((-3, 5, 100))})
        if outage.status != "active" and outage.type != "forced":
            start = now + self.hours(LEADS)
            edits += [
                {"planned_start": schedule.planned_start + shift},
                {"earliest_start": self.dice.choice([now, schedule.earliest_start + shift])},
                {"planned_start": start, "planned_end": start + self.hours(LENGTHS)},
            ]
        if not outage.equipment.is_element:
            edits += [{"available_mw": self.dice.choice(MWS)} for _ in range(2)]
        fields = self.rarest(edits, lambda each: ("field", next(iter(each))))
        if self.dice.random() < 0.2:
            fields = fields | self.dice.choice(edits)
        return fields

    def change(self, role, outage):
        fields = self.edits(outage)
        if "available_mw" in fields and outage.status == "active" and self.dice.random() < 0.6:
            fields["available_from"] = self.machine.now + self.hours((-5, -1.5, -0.25, 0, 2))
        self.machine.change(role, outage, fields)
        if outage.requested_change and self.dice.random() < 0.5:
            self.start_without_leave(outage)
            self.approve("coordinator", outage)
        elif outage.requested_change and self.dice.random() < 0.4:
            self.machine.step(role, outage, "take-back")

    def approve(self, role, outage):
        if self.dice.random() < 0.25:
            self.pass_time(self.machine.now + 2 * HOUR)
        self.machine.step(role, outage, "approve")

    def reschedule(self, role, outage):
        start = self.machine.now + self.hours(LEADS)
        self.machine.step(role, outage, "reschedule", planned_start=start)

    def start(self, role, outage):
        machine = self.machine
        if outage.status in STANDING and self.dice.random() < 0.8:
            self.pass_time(outage.schedule.planned_start + self.hours((0, 0, 1.5, 5)))
        if self.dice.random() < 0.25:
            machine.step(role, outage, "start", at=machine.now - self.hours((0.25, 1.5, 5)))
        else:
            machine.step(role, outage, "start")
        if outage.status == "active":
            self.pass_time(machine.now + self.hours((0, 2, 3.25)))

    def start_without_leave(self, outage):
        """Try the starts that no decision covers, as a requester in a hurry would."""
        now = self.machine.now
        schedule = outage.schedule
        if outage.status not in UNSTARTED or schedule.earliest_start > now:
            return
        if (outage.id, outage.status, schedule) in self.probed:
            return
        self.probed.add((outage.id, outage.status, schedule))
        decisions = outage.decisions + reference.urgent(outage)
        for at in dict.fromkeys([now, schedule.earliest_start]):
            if not reference.covering(decisions, at, schedule.available_mw):
                role = requesters(outage.equipment)[0]
                if self.machine.step(role, outage, "start", at=at):
                    return
                self.machine.reach("start", "refused")

    def complete(self, role, outage):
        at = self.machine.now - self.hours((0, 0, 1.5))
        self.machine.step(role, outage, "complete", at=at)

    def correct(self, role, outage):
        start = outage.actual_start or self.machine.now
        corrections = [{"actual_start": start + self.hours((-5, -1.5, 1.5))}]
        if outage.actual_end:
            corrections.append({"actual_end": outage.actual_end + self.hours((-1.5, 1.5))})
            corrections.append({"is_still_out": True})
        else:
            corrections.append({"actual_end": self.machine.now - self.hours((0, 1.5))})
        if not outage.equipment.is_element:
            corrections.append({"available_mw": self.dice.choice(MWS)})
        self.machine.step(role, outage, "correct", **self.dice.choice(corrections))

    def withdraw(self, role, outage):
        forced = [each.id for each in self.machine.outages.values() if each.type == "forced"]
        body = {"cause": forced[-1]} if forced and self.dice.random() < 0.5 else {}
        self.machine.step(role, outage, "withdraw", **body)

    def force_off(self, equipment):
        fields = self.fields(equipment, "forced")
        fields["planned_end"] = self.machine.now + 60 * HOUR
        if not equipment.is_element:
            fields["available_mw"] = self.dice.choice((0, 0, 0, 0, 0, 90))
        self.machine.create(requesters(equipment)[0], equipment, fields)

    def let_stand(self, role, outage):
        if not self.machine.step(role, outage, "let-stand") and outage.status in STANDING:
            self.force_off(outage.equipment)
            self.machine.step(role, outage, "let-stand")

    def extend(self, role, outage):
        schedule = outage.schedule
        start = self.dice.choice([schedule.planned_end, schedule.latest_end])
        fields = {
            "type": "unavoidable_extension",
            "follows": outage.id,
            "planned_start": start,
            "planned_end": max(start, self.machine.now) + self.hours(LENGTHS),
        }
        if not outage.equipment.is_element:
            fields["available_mw"] = self.dice.choice([schedule.available_mw, *MWS[1:3]])
        extension = self.machine.create(role, outage.equipment, fields)
        if extension and self.dice.random() < 0.5:
            self.pass_time(start + self.hours((0, 1.5)))

    def take_opportunity(self, role, outage):
        machine = self.machine
        schedule = outage.schedule
        if self.dice.random() < 0.9:
            self.pass_time(schedule.planned_start - 40 * HOUR)
            self.force_off(outage.equipment)
        fields = {
            "type": "opportunity",
            "follows": outage.id,
            "planned_start": machine.now,
            "planned_end": schedule.planned_end + self.hours((-2, 0, 0, 0, 70)),
            "draft": self.dice.random() < 0.1,
        }
        if not outage.equipment.is_element:
            fields["available_mw"] = self.dice.choice([schedule.available_mw] * 3 + [0])
        early = machine.create(role, outage.equipment, fields)
        if early and self.dice.random() < 0.7:
            machine.step(role, early, "start")

    def wait(self, outage):
        schedule = outage.schedule
        moments = [
            schedule.earliest_start,
            schedule.planned_start,
            schedule.planned_end,
            schedule.latest_end,
            self.machine.now + 2 * HOUR,
        ]
        self.pass_time(self.dice.choice(moments) + self.dice.choice([-1, 0, 1, 90]) * MINUTE)
        self.start_without_leave(outage)

    def pass_time(self, until):
        if self.machine.now < until <= LAST_MOMENT:
            self.machine.wait(until)
            # Beat can be late, and the rules must hold meanwhile.
            if self.dice.random() < 0.7:
                self.machine.run_timers()
