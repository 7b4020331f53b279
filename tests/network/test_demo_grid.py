import pytest

from network.engine import raw
from network.engine.screen import Screener
from tests.network.cases import out
from tieline.demo import grid


@pytest.mark.parametrize("load_scale", [0.4, 0.7, 1.1])
def test_two_of_the_demos_lines_are_harmless_alone_and_unsafe_together(load_scale):
    screener = Screener(raw.read("\n".join(grid.raw_lines())).case)
    first, second = (out(grid.branch(start, "LAGOON")) for start in ("TALON", "THICKET"))
    assert screener.screen(first, load_scale=load_scale).is_clear
    assert screener.screen(second, load_scale=load_scale).is_clear
    worst = screener.screen(second, already_out=first, load_scale=load_scale).findings[0]
    # The weak line then carries all of Lagoon's 700 MW and Brine's 120 MW.
    assert (worst.kind, worst.element) == ("n1_new", grid.branch("TENTACLE", "BRINE"))
    assert worst.mw == pytest.approx(820 * load_scale)
