import pytest

from registry.signals import versions_changed
from tests.registry.test_applications import acknowledge
from tests.registry.test_classes import approved
from tests.registry.test_requests import HEADER
from tests.world import NOW


@pytest.fixture
def heard(world):
    """Each signal, with the service that the Resource's versions then had."""
    signals = []

    def receive(sender, *, resource, actor, now, **rest):
        versions = resource.registrations.live().order_by("effective_from")
        signals.append((resource.code, actor.name, now, [each.service for each in versions]))

    versions_changed.connect(receive)
    yield signals
    versions_changed.disconnect(receive)


def test_an_approved_change_is_announced_and_a_new_resource_is_not(world, heard):
    approved(world)
    assert heard == []
    approved(world, service="retired", effective_from="2027-03-01")
    assert heard == [("NEW_G1", "Registrar", NOW, ["operating", "retired"])]


def test_a_designation_is_announced_for_each_resource(world, heard):
    world.api("entity").create("designations/", {"agent": "RIVAL", "effective_from": "2027-03-01"})
    acknowledge(world, "rival")
    assert [code for code, *_ in heard] == ["ALPHA_G1", "ALPHA_R1", "ALPHA_W1"]


def test_a_file_is_announced_once_all_its_rows_stand(world, heard):
    row = "ALPHA_G1,ALPHA,QALPHA,generation,gas,200,LZ_NORTH"
    rows = [f"{row},2027-03-01,retired", f"{row},2027-06-01,operating"]
    world.load("\n".join([f"{HEADER},effective_from,service", *rows]), by="registrar")
    assert heard == [("ALPHA_G1", "Registrar", NOW, ["operating", "retired", "operating"])]
