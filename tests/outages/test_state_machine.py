"""Random steps by both sides never make a transition that this table lacks."""

from datetime import timedelta

from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.world import NOW, outage_body

LEGAL = {
    "draft": {"received", "accepted", "active", "cancelled"},
    "received": {"study", "accepted", "approved", "rejected", "cancelled"},
    "study": {"received", "accepted", "approved", "rejected", "cancelled"},
    "accepted": {"approved", "active", "withdrawn", "cancelled"},
    "approved": {"accepted", "active", "withdrawn", "cancelled"},
    "active": {"completed"},
}
STAFF_STEPS = ["approve", "reject", "withdraw", "request-information"]
OWN_STEPS = ["submit", "start", "complete", "cancel", "note"]
LEADS = [0.001, 2, 20]


def test_no_sequence_of_steps_makes_an_illegal_transition(world, clock):
    staff, entity, seen = world.api("coordinator"), world.api("entity"), set()

    class Scheduler(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.savepoint, self.now, self.path, self.last = (
                transaction.savepoint(),
                NOW,
                None,
                None,
            )
            clock.move_to(NOW)

        def teardown(self):
            transaction.savepoint_rollback(self.savepoint)

        def expect_an_answer(self, response):
            assert response.status_code in (200, 400, 409), response.content

        def begin(self, dice):
            body = outage_body(
                self.now + timedelta(dice.choice(LEADS)),
                24 * 30,
                resource=dice.choice(["ALPHA_G1", "ALPHA_R1"]),
                draft=dice.random() < 0.3,
            )
            self.last = entity.create("outages/", body)
            self.path = f"outages/{self.last['id']}/"

        # One rule, since Hypothesis switches off some of several, and so reaches few states.
        @rule(dice=st.randoms(use_true_random=True))
        def act(self, dice):
            step = dice.choice([*STAFF_STEPS, *OWN_STEPS, "move", "wait"])
            if not self.last or self.last["status"] not in LEGAL:
                self.begin(dice)
            elif step == "wait":
                self.now += timedelta(days=2)
                clock.move_to(self.now)
            elif step == "move":
                start = self.now + timedelta(dice.choice(LEADS))
                self.expect_an_answer(entity.change(self.path, planned_start=start.isoformat()))
            elif step in OWN_STEPS or self.last["status"] != "draft":
                body = {} if step in ("start", "complete") else {"reason": "Because"}
                self.expect_an_answer(
                    (staff if step in STAFF_STEPS else entity).step(self.path, step, **body)
                )

        @invariant()
        def only_legal_moves(self):
            if self.path:
                old, new = self.last, entity.read(self.path)
                if new["status"] != old["status"]:
                    assert new["status"] in LEGAL.get(old["status"], ()), (old, new)
                    seen.add((old["status"], new["status"]))
                if new["requested_change"]:
                    assert new["planned_start"] == old["planned_start"]
                waits = new["status"] in ("received", "study") or bool(new["requested_change"])
                assert waits == bool(new["answer_due_at"])
                assert bool(new["actual_start"]) == (new["status"] in ("active", "completed"))
                self.last = new

    run_state_machine_as_test(Scheduler, settings=settings(max_examples=6, stateful_step_count=50))
    assert len(seen) >= 8
