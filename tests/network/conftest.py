import pytest

from network.models import NetworkModel
from tests.network.cases import EXAMPLE


@pytest.fixture
def model(world):
    world.load(EXAMPLE, "case.raw", by="coordinator")
    return NetworkModel.objects.get()
