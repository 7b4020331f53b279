"""The reference calculation against worked figures, since other tests take it on trust."""

from fractions import Fraction

import pytest

from tests.reference import charges
from tests.reference.deviation import Run, aabp, bpdamt
from tests.reference.money import cents


def example(output, times=(-280, 20, 320, 620, 920)):
    base_points = (100, 100, 160, 160, 160)
    return [Run(at, bp, output, 300, 300) for at, bp in zip(times, base_points, strict=True)]


def test_aabp_ramps_between_base_points():
    assert aabp(example(150)) == 128 + Fraction(2, 3)


@pytest.mark.parametrize(
    ("output", "rtspp", "irr", "expected"),
    [
        (150, 45, False, 167_63),
        (150, -5, False, 74_50),
        (100, 45, False, 111_17),
        (100, -60, False, 333_50),
        (150, 45, True, 95_25),
    ],
)
def test_worked_deviation_charges(output, rtspp, irr, expected):
    assert cents(bpdamt(example(output), rtspp, irr=irr)) == expected


def test_before_nprr285_only_a_positive_price_charges_and_never_an_irr():
    assert cents(bpdamt(example(100), 45, nprr285=False)) == 250_13
    assert bpdamt(example(150), -5, nprr285=False) == 0
    assert bpdamt(example(150), 45, nprr285=False, irr=True) == 0


def test_frequency_excuses_only_a_helpful_deviation_beyond_the_band():
    assert bpdamt(example(150), 45, lowest_hz=Fraction("59.949")) == 0
    assert bpdamt(example(100), 45, highest_hz=Fraction("60.051")) == 0
    assert cents(bpdamt(example(150), 45, lowest_hz=Fraction("59.95"))) == 167_63
    assert cents(bpdamt(example(150), 45, highest_hz=Fraction("60.1"))) == 167_63


def test_a_short_sced_interval_excuses_all_but_an_irr():
    runs = example(150, times=(-219, 20, 320, 620, 920))
    assert bpdamt(runs, 45) == 0
    assert cents(bpdamt(runs, 45, irr=True)) == 95_25


def test_energy_imbalance_under_each_text():
    held = {"daep": 40, "rtaml": 15, "rtmgnm": 1, "rtamlesrnw": 2}
    assert charges.lzimbal(**held) == -4
    assert charges.rteiamt(30, energy_weighted=False, **held) == 120
    assert charges.rteiamt(30, 31, **held) == 134
    assert charges.rteiamt(30, 31, nprr986=True, **held) == 72


def test_the_reliability_adder_counts_once():
    assert charges.rtesogpr([30, 60], [3, 6], [600, 300]) == 44


def test_voltage_support():
    assert charges.vssvaramt(60, 12, 100) == -Fraction("2.65") * Fraction("3.783")
    assert charges.vssvaramt(-60, -12, 100) == -Fraction("2.65") * Fraction("3.783")
    assert charges.vsseamt(50, 100, 20, 15, 30, 25) == -150


def test_allocations_hand_out_the_whole():
    shares = charges.lrs({"A": [4, -1], "B": [1], "C": [-2]})
    assert charges.as_obligations(100, shares) == {"A": 75, "B": 25, "C": 0}
    allocated = charges.lambltamt(-1000, shares, {"C": Fraction(1, 5)}, nprr1030=True)
    assert allocated == {"A": 600, "B": 200, "C": 200}
