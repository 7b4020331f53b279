"""The product and the reference side by side, driven through the REST API.

The product says whether it takes a step and whether a request waits. Times, MW and what each
decision covers come from what was sent, and are never read back from the product.
"""

from dataclasses import asdict, replace

from django.conf import settings
from django.utils.module_loading import import_string

from tests.outages.machine_invariants import CheckedMarket
from tests.outages.machine_market import ROLES, as_json, requesters
from tests.reference import outages as reference
from tests.reference.outages import ALWAYS, BEGUN, STANDING, WAITING, Schedule

STAFF_STEPS = ("approve", "reject", "withdraw", "request-information", "let-stand")
SHARED_STEPS = ("note", "correct", "void")
TRANSITIONS = {
    "new": {"draft", "received", "accepted", "active"},
    "draft": {"received", "accepted", "active", "cancelled"},
    "received": {"study", "accepted", "approved", "rejected", "cancelled", "active"},
    "study": {"received", "accepted", "approved", "rejected", "cancelled", "active"},
    "accepted": {"received", "approved", "active", "withdrawn", "cancelled"},
    "approved": {"accepted", "active", "withdrawn", "cancelled"},
    "active": {"completed", "cancelled"},
    "completed": {"cancelled"},
}


def schedule_differences(schedule, row):
    """Each field in which a row is not the schedule, with the two values."""
    start = row["planned_start"]
    found = {
        "planned_end": row["planned_end"],
        "available_mw": int(row["available_mw"] or 0),
    }
    if row["type"] != "forced":
        found["planned_start"] = start
        found["earliest_start"] = row["earliest_start"] or start
        found["latest_end"] = row["latest_end"] or row["planned_end"]
    sent = as_json(asdict(schedule))
    return {name: (sent[name], found[name]) for name in found if sent[name] != found[name]}


class Machine(CheckedMarket):
    def send(self, role, method, path, body, outage=None):
        """The reply to a request, or None if it is refused."""
        headers = {"If-Match": f'"{self.versions[outage.id]}"'} if outage else {}
        response = getattr(self.clients[role], method)(path, as_json(body), headers=headers)
        reply = response.json()
        outcome = reply.get("errors") or (reply.get("id"), reply.get("status"))
        self.log.append(f"{role} {method} {path} {as_json(body)}: {response.status_code} {outcome}")
        assert response.status_code in (200, 201, 400, 403, 404, 409)
        if outage and not reference.may_see(ROLES[role], outage, self.now):
            assert response.status_code in (403, 404), "It answered someone outside their days."
        self.reach("role", role)
        return reply if response.status_code < 300 else None

    # What the participants do.

    def create(self, role, equipment, fields):
        reply = self.send(role, "post", "outages/", self.entry(equipment, fields))
        if reply:
            outage = self.add(role, equipment, fields, reply)
            self.settle("draft" if fields.get("draft") else "create", [outage])
            return outage
        return None

    def plan(self, role, entries, *, cancel_left_out):
        body = {
            "outages": [self.entry(equipment, fields) for equipment, fields in entries],
            "cancel_left_out": cancel_left_out,
        }
        reply = self.send(role, "post", "outage-plans/", body)
        if not reply:
            return
        listed = []
        for (equipment, fields), row in zip(entries, reply["outages"], strict=True):
            self.log.append(f"  {row['id']} {row['result']} {row['status']}")
            self.reach("plan", row["result"])
            if row["result"] == "added":
                listed.append(self.add(role, equipment, fields, row))
                continue
            outage = self.outages[row["id"]]
            assert outage.reference == fields["reference"]
            if row["result"] == "changed":
                self.ask_for(outage, Schedule.of(fields), row)
            self.follow(outage, row)
            listed.append(outage)
        self.settle("plan", listed, ends=self.outages.values() if cancel_left_out else ())

    def change(self, role, outage, fields):
        row = self.send(role, "patch", f"outages/{outage.id}/", fields, outage)
        if not row:
            return
        assert role in requesters(outage.equipment)
        for name in fields:
            self.reach("field", name)
        fields = dict(fields)
        available_from = fields.pop("available_from", None)
        schedule = outage.asked.changed(fields, has_begun=outage.status == "active")
        alone = outage.schedule.changed(fields, has_begun=outage.status == "active")
        if alone not in (schedule, outage.schedule) and not schedule_differences(alone, row):
            # It needs no answer by itself, so it is made while the earlier change still waits.
            self.ask_for(outage, alone, row, available_from)
        self.ask_for(outage, schedule, row, available_from)
        self.follow(outage, row)
        is_backdated = available_from and available_from <= self.now
        self.settle("change", [outage], may_correct=is_backdated or outage.status != "active")

    def step(self, role, outage, name, **body):
        """Take a named step, and say whether the product allowed it."""
        if name not in ("start", "complete", "reschedule"):
            body["reason"] = "Because"
        row = self.send(role, "post", f"outages/{outage.id}/{name}/", body, outage)
        if not row:
            return False
        allowed = [] if name in STAFF_STEPS else requesters(outage.equipment)
        if name in STAFF_STEPS + SHARED_STEPS:
            allowed.append("coordinator")
        assert role in allowed, f"{role} may not {name}."
        ends = []
        match name:
            case "submit":
                self.receive(outage, row)
            case "reschedule":
                self.ask_for(outage, outage.asked.moved(body["planned_start"]), row)
            case "approve":
                self.approve(outage)
            case "start":
                self.start(outage, body.get("at", self.now))
            case "complete":
                outage.end(body.get("at", self.now))
            case "correct":
                self.correct(role, outage, body)
            case "cancel-group":
                ends = [other for other in self.outages.values() if other.group == outage.group]
        self.follow(outage, row)
        self.settle(name, [outage], ends=ends)
        return True

    def wait(self, until):
        self.now = until
        self.clock.move_to(until)
        self.log.append(f"wait until {as_json(until)}")
        self.reach("step", "wait")
        self.check_hours([], may_correct=False)

    def run_timers(self):
        self.log.append("timers")
        for name in settings.SCHEDULES:
            if name.startswith("outages."):
                import_string(name)(now=self.now)
        touched = []
        for outage in self.outages.values():
            start = outage.schedule.planned_start
            is_extension = outage.type == "unavoidable_extension" and outage.status in STANDING
            if is_extension and start <= self.now and outage.follows.status == "active":
                self.start(outage, start)
                self.move(outage, "active")
                touched += [outage, outage.follows]
                self.reach("timer", "extension")
        lapsed = [
            outage
            for outage in self.outages.values()
            if outage.status in WAITING and outage.schedule.planned_end <= self.now
        ]
        self.settle("timers", touched, ends=lapsed)

    # What that means in the reference.

    def entry(self, equipment, fields):
        body = {"nature_of_work": "OT", "primary_phone": "512-555-0100"} | fields
        body["alternate_phone"] = "512-555-0101"
        body["element" if equipment.is_element else "resource"] = equipment.code
        return body

    def add(self, role, equipment, fields, row):
        assert role in requesters(equipment)
        outage = reference.Outage(
            id=row["id"],
            equipment=equipment,
            type=fields["type"],
            requester=ROLES[role],
            schedule=Schedule.of(fields),
            reference=fields.get("reference", ""),
            group=fields.get("group", ""),
            follows=self.outages.get(row["follows"]),
        )
        if outage.type == "unavoidable_extension" and row["status"] != "active":
            outage.join()
        self.outages[outage.id] = outage
        if not fields.get("draft"):
            self.receive(outage, row)
        self.follow(outage, row)
        assert reference.may_see(ROLES[role], outage, self.now), "It is outside the sender's days."
        return outage

    def unreviewed(self, outage, schedule):
        return reference.without_review(outage, schedule, self.outages.values(), self.now)

    def receive(self, outage, row):
        outage.follows = self.outages.get(row["follows"])
        outage.received_at = self.now
        outage.decisions = self.unreviewed(outage, outage.schedule)
        if outage.type == "forced":
            self.start(outage, outage.schedule.planned_start)
        elif row["status"] == "active":
            assert outage.type == "unavoidable_extension"
            self.start(outage, outage.follows.schedule.planned_end)
        elif outage.type == "opportunity" and outage.follows and row["status"] in STANDING:
            self.move(outage.follows, "cancelled")
        self.reach("type", outage.type, "element" if outage.equipment.is_element else "resource")
        self.reach("equipment", outage.equipment.code)

    def ask_for(self, outage, schedule, row, available_from=None):
        if differences := schedule_differences(schedule, row):
            assert row["requested_change"], f"{outage.id} is not changed or waiting: {differences}"
            outage.requested_change = schedule
            self.reach("change", "waits")
            return
        if outage.status == "draft":
            outage.schedule = schedule
            return
        self.put_in_force(outage, schedule, self.unreviewed(outage, schedule), available_from)

    def put_in_force(self, outage, schedule, decisions, available_from=None):
        if outage.status != "active":
            outage.decisions = [each.within(schedule) for each in outage.decisions]
        elif schedule.available_mw != outage.schedule.available_mw or available_from:
            start = available_from or self.now
            kept = [step for step in outage.steps if step[0] < start]
            outage.steps = [*kept, (start, schedule.available_mw)]
            self.reach("change", "of MW under way")
        outage.decisions += decisions
        outage.schedule = schedule
        for extension in self.outages.values():
            if extension.follows is outage and extension.status in STANDING:
                extension.join()

    def approve(self, outage):
        schedule = outage.requested_change or outage.schedule
        assert self.now < schedule.latest_end, "It was approved after its end."
        if outage.requested_change:
            self.reach("change", "approved")
        approval = reference.leave("approval", schedule, self.now)
        if outage.status == "active":
            # Approving a later end also forgives the time overdue.
            approval = replace(approval, start=min(self.now, outage.schedule.planned_end))
        self.put_in_force(outage, schedule, [approval])
        replaced = outage.follows if outage.type == "opportunity" else None
        if replaced and replaced.status in STANDING:
            self.move(replaced, "cancelled")

    def start(self, outage, at):
        assert at <= self.now
        schedule = outage.schedule
        counted_from, _ = outage.span(self.now)
        outage.decisions += reference.urgent(outage)
        outage.actual_start = at
        outage.steps = [(ALWAYS, schedule.available_mw)]
        if at >= schedule.planned_end:
            length = schedule.planned_end - counted_from
            outage.schedule = replace(schedule, planned_end=min(at + length, schedule.latest_end))
        if outage.type == "unavoidable_extension" and outage.follows.status == "active":
            outage.follows.end(at)
            self.move(outage.follows, "completed")
        for decision in reference.covering(outage.decisions, at, schedule.available_mw)[:1]:
            self.reach("start", decision.ground)

    def correct(self, role, outage, body):
        outage.actual_start = body.get("actual_start", outage.actual_start)
        if "actual_end" in body:
            outage.end(body["actual_end"])
        if outage.type == "forced":
            start = outage.actual_start
            outage.schedule = replace(outage.schedule, planned_start=start)
        if "available_mw" in body:
            outage.schedule = replace(outage.schedule, available_mw=body["available_mw"])
            outage.steps = [(ALWAYS, body["available_mw"])]
        if role == "coordinator":
            # A coordinator's correction is itself a decision, on the Outage as corrected.
            deepest = min(mw for _, mw in outage.steps)
            end = outage.schedule.latest_end
            outage.decisions.append(
                reference.Decision("correction", outage.actual_start, end, deepest)
            )

    def move(self, outage, status):
        if status != outage.status:
            assert status in TRANSITIONS.get(outage.status, ()), (outage.id, outage.status, status)
            self.reach("transition", outage.status, status)
            outage.status = status

    def follow(self, outage, row):
        """Take the product's status, and hold everything else in its row to the reference."""
        self.move(outage, row["status"])
        self.versions[outage.id] = row["version"]
        if not row["requested_change"]:
            outage.requested_change = None
        differences = schedule_differences(outage.schedule, row)
        assert not differences, f"{outage.id} is not as it was sent: {differences}"
        if outage.status in BEGUN:
            sent = as_json([outage.actual_start, outage.actual_end])
            assert [row["actual_start"], row["actual_end"]] == sent, f"{outage.id}: not {sent}."
        waits = outage.status in WAITING or bool(row["requested_change"])
        assert waits == bool(row["answer_due_at"]), outage.id

    def settle(self, name, touched, *, ends=(), may_correct=True):
        """Check the whole market after a step. Besides `touched`, it may end those in `ends`."""
        self.reach("step", name)
        linked = [each for each in self.outages.values() if each.follows in touched]
        for row in self.clients["coordinator"].rows("outages/?page_size=1000"):
            outage = self.outages[row["id"]]
            if name == "void" and outage.type == "opportunity" and row["status"] == "received":
                # The Forced Outage that was its ground is gone, so a coordinator decides.
                if outage.status in STANDING:
                    outage.decisions = []
            elif row["status"] != outage.status:
                assert outage in [*ends, *linked], f"Outage {outage.id} moved by itself: {row}"
                assert row["status"] in ("cancelled", "rejected", "withdrawn"), row
                self.reach("ended by", name)
            if row["version"] != self.versions[outage.id]:
                touched = [*touched, outage]
            self.follow(outage, row)
        self.check_decisions()
        self.check_hours(touched, may_correct=may_correct)
