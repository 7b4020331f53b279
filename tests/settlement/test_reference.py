"""The reference calculation against worked figures, since other tests take it on trust."""

from fractions import Fraction

import pytest

from tests.reference import charges
from tests.reference.deviation import Emergency, Run, aabp, bpdamt, rrs_excuses
from tests.reference.money import cents
from tests.world import central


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


def at_100(output=100, hdl=300):
    return [Run(at, 100, output, 300, hdl) for at in range(-600, 1200, 300)]


@pytest.mark.parametrize(
    ("emergencies", "expected"),
    [
        ([Emergency(0, 900, 190)], 190),
        # 300 s at 190, and the 180 s that remain of a SCED interval at 145.
        ([Emergency(120, 420, 190)], 139),
        ([Emergency(120, 900, 190, replaced_at=420)], 139),
        ([Emergency(120, 900, 190, replaced_at=600, declined_at=420)], 139),
        ([Emergency(120, 420, 190, declined_at=600)], 139),
        ([Emergency(120, 900, 190, declined_at=60)], 100),
        # The next SCED interval is at 145, and the one after it is not affected.
        ([Emergency(-300, 0, 190)], 115),
        ([Emergency(-300, -1, 190)], 100),
        # The earlier one holds again when the later one ends.
        ([Emergency(300, 600, 40), Emergency(0, 900, 190)], 140),
        ([Emergency(0, 900, 40), Emergency(0, 900, 190)], 190),
    ],
)
def test_aabp_under_emergency_base_points(emergencies, expected):
    assert aabp(at_100(), emergencies) == expected


def test_obeying_an_emergency_base_point_is_free():
    assert bpdamt(at_100(150), 1000) == 11_250
    assert bpdamt(at_100(150), 1000, emergencies=[Emergency(0, 900, 150)]) == 0


def test_a_brief_emergency_base_point_is_not_a_short_sced_interval():
    assert bpdamt(at_100(150), 1000, emergencies=[Emergency(10, 20, 100)]) == 11_250


def test_an_irr_is_flagged_by_an_emergency_base_point_below_its_hdl():
    # (150 - 55) / 4 MWh, although SCED's Base Point is at the HDL.
    assert bpdamt(at_100(150, 100), 1000, irr=True, emergencies=[Emergency(0, 900, 50)]) == 23_750
    assert bpdamt(at_100(150, 100), 1000, irr=True, emergencies=[Emergency(1, 900, 50)]) == 0
    assert bpdamt(at_100(150, 101), 1000, irr=True, emergencies=[Emergency(0, 1, 101)]) == 0


@pytest.mark.parametrize(
    ("began", "last", "next_one"),
    [
        ("2021-03-14T00:00", "2021-03-14T23:45", "2021-03-15T00:00"),
        ("2021-06-15T23:59", "2021-06-15T23:45", "2021-06-16T00:00"),
        ("2021-11-07T00:00", "2021-11-07T23:45", "2021-11-08T00:00"),
    ],
)
def test_rrs_that_nobody_ended_lasts_through_its_operating_day(began, last, next_one):
    assert rrs_excuses([(central(began), None)], central(last))
    assert not rrs_excuses([(central(began), None)], central(next_one))
    assert rrs_excuses([(central(began), central(f"{next_one}:01"))], central(next_one))


def test_a_trade_is_the_lower_of_two_sides_that_name_each_other():
    sides = [
        charges.Side("A", "RTQQEP", "B", 100),
        charges.Side("B", "RTQQES", "A", 60),
        charges.Side("A", "RTQQEP", "C", 30),
        charges.Side("C", "RTQQES", "A", None),
        charges.Side("C", "RTQQES", "B", 30),
        charges.Side("A", "RTQQEP", None, 7),
    ]
    assert [charges.traded(sides, qse, "RTQQEP") for qse in "ABC"] == [67, 0, 0]
    assert [charges.traded(sides, qse, "RTQQES") for qse in "ABC"] == [0, 60, 0]


def test_rtmgnm_has_all_dg_and_no_inflow():
    paid = [("distributed", "nodal", 1), ("self_serve", "load_zone", 2)]
    unpaid = [("distributed", "load_zone", -4), ("self_serve", "nodal", 8)]
    assert charges.rtmgnm(paid + unpaid) == 3


def test_energy_imbalance_under_each_text():
    held = {"daep": 40, "rtaml": 15, "rtmgnm": 1, "rtamlesrnw": 2}
    assert charges.lzimbal(**held) == -4
    assert charges.rteiamt(30, energy_weighted=False, **held) == 120
    assert charges.rteiamt(30, 31, **held) == 134
    assert charges.rteiamt(30, 31, nprr986=True, **held) == 72


def test_the_reliability_adder_counts_once():
    assert charges.rtesogpr([30, 60], [3, 6], [600, 300]) == 44


def test_the_reserve_adder_is_inside_the_floor_until_nprr1010():
    assert charges.rtesogpr([30, 60], [3, 6], [600, 300], [0, 900]) == 344
    assert charges.rtesogpr([30, 60], [3, 6], [600, 300], [0, 900], nprr1010=True) == 44
    assert charges.rtesogpr([-400], [10], [900], [100]) == -251


def test_voltage_support():
    assert charges.vssvaramt(60, 12, 100) == -Fraction("2.65") * Fraction("3.783")
    assert charges.vssvaramt(-60, -12, 100) == -Fraction("2.65") * Fraction("3.783")
    assert charges.vsseamt(50, 100, 20, 15, 30, 25) == -150


def test_allocations_hand_out_the_whole():
    shares = charges.lrs({"A": [4, -1], "B": [1], "C": [-2]})
    assert charges.as_obligations(100, shares) == {"A": 75, "B": 25, "C": 0}
    allocated = charges.lambltamt(-1000, shares, {"C": Fraction(1, 5)}, nprr1030=True)
    assert allocated == {"A": 600, "B": 200, "C": 200}
