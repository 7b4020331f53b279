"""Random steps by every role keep three invariants, which `Machine` checks as it goes.

1. No Outage is out without the decision that its real start needed.
2. No past hour changes except by a recorded correction.
3. Nobody sees a row outside their days.

For a longer search, set TIELINE_OUTAGE_SEEDS to a range such as 100-400. Moves favor what has
not been reached yet, so repeat the whole range to repeat a failure.
"""

import os
from contextlib import contextmanager
from itertools import product
from random import Random

import pytest
from django.db import transaction

from tests.outages.machine import STAFF_STEPS, Machine
from tests.outages.machine_effects import TRANSITIONS
from tests.outages.machine_market import EQUIPMENT, HOUR, ROLES, instant
from tests.outages.machine_moves import Moves
from tests.outages.machine_openings import OPENINGS, request
from tests.reference.outages import TYPES
from tests.world import NOW

MOVES_PER_RUN = 10
MAX_RUNS = 25
OWN_STEPS = ("create", "draft", "submit", "change", "reschedule", "start", "complete", "cancel")
OTHER_STEPS = ("cancel-group", "note", "correct", "void", "take-back", "plan", "timers", "wait")
FIELDS = ("planned_start", "planned_end", "earliest_start", "latest_end", "available_mw")
GROUNDS = ("notice", "approval", "maintenance", "urgent", "forced", "extension", "opportunity")
GOALS = {
    *product(["type"], TYPES, ["resource", "element"]),
    *product(["equipment"], [equipment.code for equipment in EQUIPMENT]),
    *product(["role", "view"], ROLES),
    *product(["hidden from"], ["qse", "next_qse"]),
    *product(["step"], OWN_STEPS + STAFF_STEPS + OTHER_STEPS),
    *product(["field"], [*FIELDS, "available_from"]),
    *product(["start"], [*GROUNDS, "refused"]),
    *product(["change"], ["waits", "approved", "of MW under way"]),
    ("change", "of MW after an unrecorded start"),
    ("correct", "the end", "active"),
    ("correct", "a return undone"),
    *product(["void"], ["the start", "the Outage"]),
    *product(["put back"], ["unavoidable_extension", "opportunity"]),
    *product(["plan"], ["added", "changed", "unchanged"]),
    ("timer", "extension"),
    ("ended by", "timers"),
    ("past", "corrected"),
}
MOST_TRANSITIONS = sum(map(len, TRANSITIONS.values())) * 3 // 5


@pytest.fixture
def machine(world, clock):
    return Machine(world, clock)


@contextmanager
def fresh_market(machine, name):
    """Starts with no Outages, and puts every call made into the message of a failure."""
    machine.reset()
    with transaction.atomic():
        try:
            yield
        except AssertionError as error:
            error.add_note("\n".join([f"{name}:", *machine.log]))
            raise
        transaction.set_rollback(True)


def run(machine, seed):
    dice = Random(seed)
    with fresh_market(machine, f"Seed {seed}"):
        OPENINGS[seed % len(OPENINGS)](machine)
        moves = Moves(machine, dice)
        for number in range(MOVES_PER_RUN):
            moves.play()
            if number % 5 == 4:
                machine.check_view(dice.choice(list(ROLES)))
        machine.check_view("qse")
        machine.check_view("next_qse")
        machine.wait(machine.now + HOUR)


def unreached(machine):
    missing = {goal for goal in GOALS if not machine.reached[goal]}
    transitions = [key for key in machine.reached if key[0] == "transition"]
    if len(transitions) < MOST_TRANSITIONS:
        missing.add(("transitions", len(transitions)))
    return missing


def test_no_sequence_of_steps_breaks_an_invariant(machine):
    for seed in range(MAX_RUNS):
        run(machine, seed)
        if seed + 1 >= len(OPENINGS) and not unreached(machine):
            break
    assert not unreached(machine)

    if seeds := os.environ.get("TIELINE_OUTAGE_SEEDS"):
        first, last = map(int, seeds.split("-"))
        for seed in range(first, last + 1):
            run(machine, seed)


def test_a_draft_cannot_start(machine):
    with fresh_market(machine, "A draft"):
        draft = request(machine, "ALPHA_R1", "planned", 0, draft=True)
        assert not machine.step("entity", draft, "start")


def test_an_approved_change_does_not_cover_the_hours_before_its_approval(machine):
    with fresh_market(machine, "A change approved late"):
        outage = request(machine, "ALPHA_R1", "planned", 0, available_mw=290)
        assert machine.step("coordinator", outage, "approve")
        machine.change("entity", outage, {"available_mw": 0})
        machine.wait(NOW + 48 * HOUR)
        assert machine.step("coordinator", outage, "approve")
        assert machine.step("entity", outage, "start", at=NOW)
        row = machine.clients["entity"].get(f"outages/{outage.id}/").json()
        steps = [(instant(step["start"]), step["available_mw"]) for step in row["steps"]]
        assert steps == [(NOW, "290"), (NOW + 48 * HOUR, "0")]


def test_an_extension_cannot_be_corrected_to_start_before_the_outage_that_it_extends(machine):
    with fresh_market(machine, "An extension moved back"):
        outage = request(machine, "ALPHA_R1", "planned", 0)
        assert machine.step("coordinator", outage, "approve")
        assert machine.step("entity", outage, "start")
        machine.wait(NOW + 61 * HOUR)
        extension = request(machine, "ALPHA_R1", "unavoidable_extension", 60, follows=outage.id)
        assert not machine.step("entity", extension, "correct", actual_start=NOW - 5 * HOUR)
