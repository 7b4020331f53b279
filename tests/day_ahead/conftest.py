import pytest

from tests.day_ahead.market import open_market
from tests.recording import record, replayed
from tests.world import World


def world_with_market():
    world = World()
    open_market(world)
    return world


@pytest.fixture(autouse=True)
def _record_the_market(request):
    if "qse" in request.fixturenames:
        request.getfixturevalue("db")
        record(world_with_market)


@pytest.fixture
def world(request, db, clock):
    return replayed(world_with_market if "qse" in request.fixturenames else World)


@pytest.fixture
def qse(world):
    """QALPHA's client. It shares a limit of $10,000 with RIVAL."""
    return world.api("qse")
