"""What an explanation says first, and how it writes its numbers."""

import re
from fractions import Fraction

import pytest

from settlement.charges.working import brief, in_words
from tests.settlement import cases, drawn
from tests.world import PLAIN_DAY, prices, quantities


def test_the_page_opens_with_one_sentence_and_shows_few_decimals(world):
    world.load(drawn.resources(GAS={}))
    world.load(drawn.real_time_prices(PLAIN_DAY, NODE={"RN": 45}))
    world.load(prices(PLAIN_DAY, LZ=20, LZEW="20.01"))
    world.load(quantities(PLAIN_DAY, RTAML=["-2.5"] + [0] * 95))
    times = (-280, 20, 320, 620, 920)
    world.load(cases.sced(150, base_point=lambda at: 100 if at < 320 else 160, times=times))
    lines = drawn.settled(world, PLAIN_DAY, allow_gaps=True)
    deviation = lines["QALPHA", "BPDAMT", "GAS"]
    imbalance = lines["QALPHA", "RTEIAMT", "LZ_NORTH"]
    asked = [(deviation, 0), (deviation, 50), (imbalance, 0), (imbalance, 1)]
    energy = "for its energy at LZ_NORTH, where supply less obligations came to"
    assert [drawn.explained(world, *each)["summary"] for each in asked] == [
        "QALPHA is charged $167.63 for deviation by GAS, "
        "which averaged 150 MW against a Base Point of 128.667 MW.",
        "QALPHA is neither charged nor paid for this interval: "
        "Its SCED data does not cover this interval.",
        f"QALPHA is paid $50.03 {energy} 2.5 MWh.",
        f"QALPHA is neither charged nor paid {energy} 0 MWh.",
    ]
    page = world.browser("qse").get(f"/lines/{deviation['id']}/1/").text
    assert page.index("QALPHA is charged $167.63") < page.index("Formula")
    assert "128.6666…" in page
    assert not re.search(r"\d\.\d{7}", re.sub("<[^>]*>", "", page))


@pytest.mark.parametrize(
    ("value", "written"),
    [
        ("2.123456", "2.123456"),
        ("-386/3", "-128.6666…"),
        ("1/3000", "0.000333333…"),
        ("1200", "1200"),
    ],
)
def test_a_stored_figure_is_shown_in_full_and_any_other_briefly(value, written):
    assert brief(Fraction(value)) == written


@pytest.mark.parametrize(
    ("value", "unit", "written"),
    [
        ("-5", "$/MWh", "-$5.00/MWh"),
        ("1234.5678", "MW", "1,234.568 MW"),
        ("1e-6", "MW", "0.000001 MW"),
    ],
)
def test_a_figure_in_a_sentence(value, unit, written):
    assert in_words(Fraction(value), unit) == written
