"""How the sides of a trade are stored, and which of them need a match."""

import pytest

from accounts.models import Organisation
from metering.rules.determinants import TRADES
from metering.selectors.snapshot import Snapshot
from metering.selectors.trades import sides
from tests.world import PLAIN_DAY, quantities, trade


def stored():
    codes = dict(Organisation.objects.values_list("id", "code"))
    return {
        (codes[side.reading.qse_id], side.point, codes.get(side.counterparty_id), side.needs_match)
        for side in sides(Snapshot.now().read(TRADES, PLAIN_DAY))
    }


def test_a_side_may_name_its_counterparty(world):
    world.load(trade(PLAIN_DAY, "RTQQEP", 5), by="qse")
    world.load(trade(PLAIN_DAY, "RTQQEP", 7, counterparty=""), by="qse")
    world.load(trade(PLAIN_DAY, "RTQQES", 5, qse="RIVAL", counterparty="qalpha"))
    world.load(quantities(PLAIN_DAY, "RIVAL", RTQQES=9))
    assert stored() == {
        ("QALPHA", "LZ_NORTH", "RIVAL", True),
        ("QALPHA", "LZ_NORTH", None, True),
        ("RIVAL", "LZ_NORTH", "QALPHA", True),
        ("RIVAL", "LZ_NORTH", None, False),
    }


def test_ercot_confirms_a_side_only_by_giving_all_of_it(world):
    world.load(quantities(PLAIN_DAY, RTQQEP=5), by="qse")
    world.load(quantities(PLAIN_DAY, RTQQEP=[4] + [None] * 95))
    assert stored() == {("QALPHA", "LZ_NORTH", None, True)}
    assert "1 changed" in world.load(quantities(PLAIN_DAY, RTQQEP=[4] + [5] * 95))
    assert stored() == {("QALPHA", "LZ_NORTH", None, False)}


@pytest.mark.parametrize(
    ("determinant", "counterparty", "message"),
    [
        ("RTQQEP", "QALPHA", "A QSE cannot be its own counterparty."),
        ("RTQQES", "ALPHA", "No QSE has the code ALPHA."),
        ("SSSK", "RIVAL", "Only RTQQEP and RTQQES have a counterparty, not SSSK."),
    ],
)
def test_a_wrong_counterparty_is_refused(world, determinant, counterparty, message):
    file = trade(PLAIN_DAY, determinant, [1] + [None] * 95, counterparty=counterparty)
    assert world.refusal(file, by="qse") == [(2, "counterparty", message)]
