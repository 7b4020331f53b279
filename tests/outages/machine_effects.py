"""What each step that the product took means in the reference."""

from dataclasses import asdict, replace

from tests.outages.machine_invariants import CheckedMarket
from tests.outages.machine_market import ROLES, as_json, requesters
from tests.reference import outages as reference
from tests.reference.outages import ALWAYS, BEGUN, STANDING, UNSCHEDULED, WAITING, Schedule

TRANSITIONS = {
    "new": {"draft", "received", "accepted", "active"},
    "draft": {"received", "accepted", "active", "cancelled"},
    "received": {"study", "accepted", "approved", "rejected", "cancelled", "active"},
    "study": {"received", "accepted", "approved", "rejected", "cancelled", "active"},
    "accepted": {"received", "approved", "active", "withdrawn", "cancelled"},
    "approved": {"accepted", "active", "withdrawn", "cancelled"},
    "active": {"completed", "cancelled", *STANDING},
    "completed": {"active", "cancelled", *STANDING},
    "cancelled": {*STANDING},
}


def schedule_differences(schedule, row):
    """Each field in which a row is not the schedule, with the two values."""
    start = row["planned_start"]
    found = {
        "planned_end": row["planned_end"],
        "available_mw": int(row["available_mw"] or 0),
    }
    if row["status"] == "active" and row["steps"]:
        found["available_mw"] = int(row["steps"][-1]["available_mw"] or 0)
    # An extension that has begun is a Forced Outage (3.1.4.6(1)), which has no window.
    if row["type"] != "forced" and not (row["type"] in UNSCHEDULED and row["actual_start"]):
        found["planned_start"] = start
        found["earliest_start"] = row["earliest_start"] or start
        found["latest_end"] = row["latest_end"] or row["planned_end"]
    sent = as_json(asdict(schedule))
    return {name: (sent[name], found[name]) for name in found if sent[name] != found[name]}


class MirroredMarket(CheckedMarket):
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
            self.take_the_place_of(outage.follows)
        self.reach("type", outage.type, "element" if outage.equipment.is_element else "resource")
        self.reach("equipment", outage.equipment.code)

    def ask_for(self, outage, schedule, row, available_from=None):
        if differences := schedule_differences(schedule, row):
            assert row["requested_change"], f"{outage.id} is not changed or waiting: {differences}"
            outage.requested_change = schedule
            self.reach("change", "waits")
            derated = replace(outage.schedule, available_mw=schedule.available_mw)
            has_new_mw = derated != outage.schedule and "available_mw" not in differences
            if outage.status == "active" and has_new_mw:
                # Its new MW hold at once, under the old decision, while the new times wait.
                self.put_in_force(outage, derated, [], available_from)
            return
        if outage.status == "draft":
            outage.schedule = schedule
            return
        self.put_in_force(outage, schedule, self.unreviewed(outage, schedule), available_from)

    def put_in_force(self, outage, schedule, decisions, available_from=None):
        has_new_mw = schedule.available_mw != outage.schedule.available_mw
        if outage.status != "active":
            counted_from, _ = outage.span(self.now)
            if schedule.planned_start >= self.now or outage.status not in STANDING:
                outage.steps = []
            elif has_new_mw and counted_from < self.now:
                outage.change_mw(schedule.available_mw, self.now)
                self.reach("change", "of MW after an unrecorded start")
            outage.decisions = [each.within(schedule) for each in outage.decisions]
        elif has_new_mw or available_from:
            outage.change_mw(schedule.available_mw, available_from or self.now)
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
            self.take_the_place_of(replaced)

    def take_the_place_of(self, due):
        due.replaced_while = due.status
        self.move(due, "cancelled")

    def start(self, outage, at):
        assert at <= self.now
        schedule = outage.schedule
        if outage.rests_on_opportunity and at < outage.follows.schedule.earliest_start:
            grace = reference.OPPORTUNITY_GRACE
            is_off = reference.is_forced_off(
                outage.equipment, self.outages.values(), at, grace=grace
            )
            assert is_off, f"{outage.id} started early, and its Resource was not forced off."
        counted_from, _ = outage.span(self.now)
        outage.unstarted = replace(outage, decisions=list(outage.decisions))
        outage.decisions += reference.urgent(outage)
        outage.actual_start = at
        outage.steps = outage.steps or [(ALWAYS, schedule.available_mw)]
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
            self.reach("correct", "the end", outage.status)
            outage.end(body["actual_end"])
            self.move(outage, "completed")
        if body.get("is_still_out"):
            self.reach("correct", "a return undone")
            outage.actual_end = None
            self.move(outage, "active")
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

    def void(self, outage, row):
        """Undo the start or the whole Outage, and return the others that this puts back."""
        undoes_start = outage.can_start_again(self.now)
        if undoes_start and outage.rests_on_opportunity and not self.had_ground(outage):
            # With its Forced Outage voided too, it has no schedule of its own to go back to.
            self.move(outage, "cancelled")
            assert row["status"] == "cancelled", f"{outage.id} stands with no ground."
            return self.put_back(outage)
        assert row["is_void"] != undoes_start, f"{outage.id} has is_void {row['is_void']}."
        assert (row["status"] == "cancelled") != undoes_start
        if undoes_start:
            outage.undo_start()
            self.reach("void", "the start")
            return []
        self.reach("void", "the Outage")
        self.move(outage, "cancelled")
        touched = self.put_back(outage) if outage.type == "unavoidable_extension" else []
        is_still_off = reference.is_forced_off(outage.equipment, self.outages.values(), self.now)
        if outage.type in reference.UNSCHEDULED and not is_still_off:
            for early in self.outages.values():
                is_waiting_to_start = early.status in STANDING and early.rests_on_opportunity
                if early.equipment is outage.equipment and is_waiting_to_start:
                    self.move(early, "cancelled")
                    touched += [early, *self.put_back(early)]
        return touched

    def had_ground(self, early):
        """Whether the Resource was forced off when this Opportunity Outage was received."""
        return reference.is_forced_off(early.equipment, self.outages.values(), early.received_at)

    def put_back(self, outage):
        """Restore the Outage that this one extended or took the place of."""
        earlier = outage.follows
        if outage.type == "unavoidable_extension" and earlier.actual_end == outage.actual_start:
            earlier.actual_end = None
            self.move(earlier, "active")
        elif earlier and earlier.replaced_while and self.now < earlier.schedule.latest_end:
            self.move(earlier, earlier.replaced_while)
            earlier.replaced_while = ""
        else:
            return []
        self.reach("put back", outage.type)
        return [earlier]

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
        if outage.status == "active":
            present = outage.available_at(self.now)
            assert int(row["available_mw"] or 0) == present, f"{outage.id} has {present} MW now."
        waits = outage.status in WAITING or bool(row["requested_change"])
        assert waits == bool(row["answer_due_at"]), outage.id
