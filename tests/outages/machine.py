"""The product and the reference side by side, driven through the REST API.

The product says whether it takes a step and whether a request waits. Times, MW and what each
decision covers come from what was sent, and are never read back from the product.
"""

from django.conf import settings
from django.utils.module_loading import import_string

from tests.outages.machine_effects import MirroredMarket, schedule_differences
from tests.outages.machine_market import ROLES, as_json, requesters
from tests.reference import outages as reference
from tests.reference.outages import STANDING, WAITING, Schedule

STAFF_STEPS = ("approve", "reject", "withdraw", "request-information", "let-stand")
SHARED_STEPS = ("note", "correct", "void")


class Machine(MirroredMarket):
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
        is_backdated = available_from and available_from <= self.now
        if outage.status == "active" and "available_mw" in fields:
            available_from = available_from or self.now
        schedule = outage.asked.changed(fields, has_begun=outage.status == "active")
        alone = outage.schedule.changed(fields, has_begun=outage.status == "active")
        if alone not in (schedule, outage.schedule) and not schedule_differences(alone, row):
            # It needs no answer by itself, so it is made while the earlier change still waits.
            self.ask_for(outage, alone, row, available_from)
        self.ask_for(outage, schedule, row, available_from)
        self.follow(outage, row)
        self.settle("change", [outage], may_correct=is_backdated or outage.status != "active")

    def step(self, role, outage, name, **body):
        """Take a named step, and say whether the product allowed it."""
        if name not in ("start", "complete", "reschedule", "take-back"):
            body["reason"] = "Because"
        row = self.send(role, "post", f"outages/{outage.id}/{name}/", body, outage)
        if not row:
            return False
        allowed = [] if name in STAFF_STEPS else requesters(outage.equipment)
        if name in STAFF_STEPS + SHARED_STEPS:
            allowed.append("coordinator")
        assert role in allowed, f"{role} may not {name}."
        touched = [outage]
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
            case "take-back":
                assert outage.requested_change, "No change was waiting."
                assert not row["requested_change"], "The change still waits."
            case "void":
                touched += self.void(outage, row)
            case "cancel-group":
                ends = [other for other in self.outages.values() if other.group == outage.group]
        self.follow(outage, row)
        corrected = self.settle(name, touched, ends=ends)
        if name in ("correct", "void") and role != "coordinator":
            first, last = outage.equipment.terms[ROLES[role]]
            foreign = [hour for hour in corrected if not first <= hour < last]
            assert not foreign, f"{role} changed another company's hour, {as_json(min(foreign))}."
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

    def settle(self, name, touched, *, ends=(), may_correct=True):
        """Check the whole market after a step, and return the past hours that it changed.

        Besides `touched`, the step may end the Outages in `ends`.
        """
        self.reach("step", name)
        linked = [each for each in self.outages.values() if each.follows in touched]
        for row in self.clients["coordinator"].rows("outages/?page_size=1000"):
            outage = self.outages[row["id"]]
            if row["status"] != outage.status:
                assert outage in [*ends, *linked], f"Outage {outage.id} moved by itself: {row}"
                assert row["status"] in ("cancelled", "rejected", "withdrawn"), row
                self.reach("ended by", name)
            if row["version"] != self.versions[outage.id]:
                touched = [*touched, outage]
            self.follow(outage, row)
        self.check_decisions()
        return self.check_hours(touched, may_correct=may_correct)
