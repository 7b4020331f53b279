"""The results of Governor tests (8.5.1.2(1))."""

from tests.operations.samples import register
from tests.world import errors


def test_a_governor_test_needs_its_results_and_reaches_the_connecting_tsp(world):
    register(world, "UNIT")
    owner = world.api("entity")
    test = {"resource": "UNIT", "kind": "governor", "tested_on": "2027-01-15"}
    assert set(errors(owner.post("resource-tests/", test))) == {"droop", "dead_band_hz"}

    owner.create("resource-tests/", test | {"droop": "0.04", "dead_band_hz": "0.015"})
    [seen] = world.api("tsp").rows("resource-tests/")
    assert (seen["resource"], seen["droop"]) == ("UNIT", "0.04")
    assert world.api("rival").rows("resource-tests/") == []
