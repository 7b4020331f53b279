"""The reference calculation against worked figures, since other tests take it on trust."""

from fractions import Fraction

import pytest

from tests.reference import performance as ref
from tests.reference.performance import Interval, Resource, score

# A tenth of the way from the dead-band to full droop: 0.017 + 0.2983, and 0.036 + 0.2964.
LOW_HZ = Fraction("59.6847")
HIGH_HZ = Fraction("60.3153")
LOAD_LOW_HZ = Fraction("59.6676")


def unit(mw, base_point=100, hsl=200, **fields):
    return Resource(mw, [(0, base_point)], hsl, **fields)


def steps(*changes, end=300):
    """Two-second samples in which each (time, value) holds until the next."""
    return {at: value for start, value in changes for at in range(start, end, 2)}


def intervals(passing, failing, **fields):
    scores = [score(100, 100)] * passing + [score(150, 100)] * failing
    return [Interval(300 * i, found, **fields) for i, found in enumerate(scores)]


def test_a_ramp_takes_five_minutes_and_then_holds():
    ramp = ref.ramped_base_points([(0, 100), (300, 175)], -4, 900)
    assert [ramp[at] for at in (-4, 0, 300, 304, 596)] == [None, 100, 100, 101, 174]
    assert ramp[600] == ramp[896] == 175


def test_a_base_point_mid_ramp_starts_from_the_value_reached():
    ramp = ref.ramped_base_points([(0, 100), (300, 175), (400, 50)], 400, 900)
    assert [ramp[at] for at in (400, 404, 696, 700)] == [125, 124, 51, 50]


def test_a_base_point_between_ticks_starts_from_the_last_tick():
    ramp = ref.ramped_base_points([(0, 100), (300, 175), (402, 50)], 400, 900)
    assert [ramp[at] for at in (400, 404, 700, 704)] == [125, 124.5, 50.5, 50]


def test_two_base_points_cannot_share_a_time():
    with pytest.raises(ValueError, match="share a time"):
        ref.ramped_base_points([(0, 100), (0, 110)], 0, 300)


def test_the_ticks_trail_the_worked_aabp_by_half_a_step():
    base_points = [(-280, 100), (20, 100), (320, 160), (620, 160), (920, 160)]
    ramp = ref.ramped_base_points(base_points, 0, 900)
    # Each of the 75 rising ticks, out of 225, is 0.4 MW under the mean of its four seconds.
    assert ref.mean(ramp.values()) == 128 + Fraction(2, 3) - Fraction("0.4") / 3


@pytest.mark.parametrize(
    ("hz", "fields", "expected"),
    [
        (Fraction("59.983"), {}, 0),
        (Fraction("60.017"), {}, 0),
        (LOW_HZ, {}, 20),
        (HIGH_HZ, {}, -20),
        (LOW_HZ, {"nfrc": 50}, 20),
        (LOW_HZ, {"nfrc": 50, "nfrc_approved": True}, 15),
        (LOW_HZ, {"nfrc": 250, "nfrc_approved": True}, 0),
        (Fraction("59.76"), {"dead_band": 0, "droop": Fraction("0.04")}, 20),
        (Fraction("59.6694"), {"dead_band": ref.MECHANICAL_DEAD_BAND}, 20),
        # 5.78% of 60 Hz, less the dead-band, is 3.451 Hz.
        (Fraction("59.6379"), {"nfrc": 50, "combined_cycle": True, "droop": ref.DROOP}, 15),
    ],
)
def test_generation_epfr(hz, fields, expected):
    assert ref.generation_epfr(unit(100, **fields), hz, 0) == expected


def test_load_epfr_has_the_wider_dead_band():
    assert ref.load_epfr(unit(100), Fraction("59.964"), 0) == 0
    assert ref.load_epfr(unit(100), LOAD_LOW_HZ, 0) == 20


def test_gredp_allows_for_regulation_and_frequency():
    # (152 - 20) / (100 + 20)
    assert ref.gredp(unit(152, regulation=20), LOW_HZ, 0) == (10, 12, 12)


def test_gredp_averages_the_ramp():
    # The ticks run 100, 101, ... 174.
    assert ref.gredp(Resource(137, [(0, 100), (300, 175)], 200), 60, 300) == (0, 0, 0)


def test_aepfr_is_the_mean_of_each_tick():
    assert ref.averages(unit(100), steps((0, LOW_HZ), (60, 60)), 0).aepfr == 4


def test_two_second_output_counts_every_sample():
    output = steps((0, 100)) | {2: 250}
    assert ref.gredp(unit(output), 60, 0).mw == 0
    assert ref.gredp(unit(output), 60, 0, step=2).mw == 1


def test_a_missing_sample_leaves_no_score():
    gap = steps((0, 60)) | {296: None}
    assert ref.gredp(unit(gap), 60, 0) is None
    assert ref.gredp(unit(100), gap, 0) is None
    assert ref.gredp(unit(100, hsl=gap), 60, 0) is None
    assert ref.gredp(unit(100, regulation=gap), 60, 0) is None
    assert ref.gredp(Resource(100, [(4, 100)], 200), 60, 0) is None
    assert ref.group_gredp([unit(100), unit(gap)], 60, 0) is None
    assert ref.dsr_gredp([unit(100)], 60, 0, gap) is None
    assert ref.clredp(unit(gap), 60, 0) is None


def test_no_instruction_leaves_no_percentage():
    assert ref.gredp(unit(3, base_point=0), 60, 0) == (None, 3, 3)


def test_members_of_a_group_offset_each_other():
    assert ref.group_gredp([unit(130), unit(80)], 60, 0) == (5, 10, 10)


def test_dsr_portfolio():
    members = [unit(150, output_schedule=90, regulation=5), unit(130, output_schedule=95)]
    found = ref.dsr_gredp(members, LOW_HZ, 0, 195, purchase=7, sale=3, rrs=6, non_spin=13)
    # (280 - 15 + 7 - 3 - 6 - 13 - 40) / (195 + 5)
    assert found == (5, 10, 10)


def test_clredp():
    # (56 + 20) / (100 - 20)
    assert ref.clredp(unit(56, regulation=20), LOAD_LOW_HZ, 0) == (5, 4, -4)


def test_monthly_posting():
    month = [
        Interval(0, score(204, 200)),
        Interval(300, score(205, 200)),
        Interval(600, score(210, 200), regulating=True),
        Interval(900, score(212, 200), regulating=True),
        Interval(1200, score(1, 0)),
        Interval(1500, score(400, 200), excluded=True),
        Interval(1800, None),
        Interval(2100, score(0, 200), released=False),
    ]
    expected = (70, 20, (25, 50, 25), (20, 40, 40), (0, 50, 50), (0, 0, 100))
    assert ref.monthly_posting(month, 10) == expected


@pytest.mark.parametrize(
    ("delivered", "instructed", "irr", "expected"),
    [
        (215, 200, False, True),
        (216, 200, False, False),
        (57, 50, False, True),
        (42, 50, False, False),
        (7, 0, False, True),
        (8, 0, False, False),
        (54, 50, True, True),
        (55, 50, True, False),
        (0, 50, True, True),
        (7, 0, True, True),
        (8, 0, True, False),
    ],
)
def test_interval_limits(delivered, instructed, irr, expected):
    assert ref.interval_passes(score(delivered, instructed), irr=irr) is expected


def test_a_month_needs_85_percent():
    assert ref.month_passes(intervals(17, 3)) is True
    assert ref.month_passes(intervals(84, 16)) is False
    assert ref.month_passes(intervals(0, 5, excluded=True)) is None


def test_an_irr_needs_95_percent_of_curtailed_intervals():
    assert ref.month_passes(intervals(19, 1, curtailed=True) + intervals(0, 9), irr=True) is True
    assert ref.month_passes(intervals(94, 6, curtailed=True), irr=True) is False
    assert ref.curtailed([(299, 98, 100)], 0)
    assert not ref.curtailed([(0, 99, 100), (300, 50, 100)], 0)


def test_an_eea_allows_three_failures():
    assert ref.eea_passes(intervals(0, 6), 300, 1200) is True
    assert ref.eea_passes(intervals(0, 6), 299, 1200) is False
    assert ref.eea_passes(intervals(0, 6), 300, 1201) is False


def test_load_is_excused_after_a_deployment_or_recall():
    starts = range(0, 3000, 300)
    assert [at for at in starts if ref.load_excluded(at, rrs=[300])] == [300, 600, 900]
    assert [at for at in starts if ref.load_excluded(at, rrs=[301])] == [600, 900]
    assert max(at for at in starts if ref.load_excluded(at, non_spin=[300])) == 2100


def test_rrs_response_is_measured_from_the_baseline():
    load = steps((0, 40), (150, 60), (300, 45), (900, 10), (1350, 20), end=1800)
    assert ref.baseline(load, 300) == 50
    assert ref.rrs_response([load, 25], 300) == 40
    assert ref.rrs_interval_response([load], 300, 900) == 35
    assert ref.rrs_response([load | {0: None}], 300) is None


def test_rrs_response_must_last_until_the_recall():
    load = steps((0, 50), (900, 10), (920, 20), end=1000)
    assert ref.rrs_maintained([load], 300, 920, 40, 40) is True
    assert ref.rrs_maintained([load], 300, 921, 40, 40) is False
    assert ref.rrs_maintained([load | {910: None}], 300, 920, 40, 40) is None


@pytest.mark.parametrize(
    ("response", "responsibility", "expected"),
    [
        (94, 200, False),
        (95, 200, True),
        (150, 200, True),
        (151, 200, False),
        (120, 80, True),
        (121, 80, False),
    ],
)
def test_rrs_limits(response, responsibility, expected):
    assert ref.rrs_passes(response, 100, responsibility) is expected


def test_load_returns_within_three_hours():
    assert ref.rrs_returned(steps((0, 0), (10800, 38), end=11000), 0, 40) is True
    assert ref.rrs_returned(steps((0, 0), (10802, 38), end=11000), 0, 40) is False
    assert ref.rrs_returned(steps((0, 0)), 0, 40) is None


@pytest.mark.parametrize(
    ("hz", "expected"), [("59.9", False), ("59.899", True), ("60.1", False), ("60.101", True)]
)
def test_an_fme_is_over_100_mhz(hz, expected):
    assert ref.is_fme(steps((0, 60), (100, Fraction(hz))), 100) is expected


def test_the_windows_of_an_fme():
    frequency = steps((0, 60))
    needed = [at for at in frequency if ref.is_fme(frequency | {at: None}, 100) is None]
    assert needed == [*range(84, 100, 2), *range(120, 154, 2)]


def test_unit_response_is_net_of_the_earlier_ramp():
    frequency = steps((0, 60), (100, LOW_HZ))
    resource = unit(steps((0, 90), (80, 100), (100, 120)) | {160: 125})
    assert ref.initial_response(resource, frequency, 100) == (20 - Fraction("5.9")) / 20
    assert ref.sustained_response(resource, frequency, 100) == (25 - Fraction("8.21")) / 20


def test_the_best_response_to_high_frequency_is_the_lowest_output():
    frequency = steps((0, 60), (100, HIGH_HZ))
    resource = unit(steps((0, 100), (100, 90)) | {160: 85})
    assert ref.initial_response(resource, frequency, 100) == Fraction(1, 2)
    assert ref.sustained_response(resource, frequency, 100) == Fraction(3, 4)


def test_load_responds_by_consuming_less():
    frequency = steps((0, 60), (100, LOAD_LOW_HZ))
    resource = unit(steps((0, 100), (100, 90)) | {160: 85})
    assert ref.initial_response(resource, frequency, 100, load=True) == Fraction(1, 2)
    assert ref.sustained_response(resource, frequency, 100, load=True) == Fraction(3, 4)


@pytest.mark.parametrize(
    ("hz", "before", "after", "fields", "expected"),
    [
        # A tenth of HSL is called for, which is 20 MW unless the case says otherwise.
        (LOW_HZ, 190, 200, {}, 1),
        (LOW_HZ, 194, 197, {}, Fraction(1, 2)),
        (LOW_HZ, 195, 200, {}, None),
        (LOW_HZ, 199, 200, {}, None),
        (LOW_HZ, 160, 165, {"nfrc": 30}, Fraction(1, 2)),
        (LOW_HZ, 980, 1000, {"hsl": 1000}, None),
        (LOW_HZ, 979, 1000, {"hsl": 1000}, 1),
        (LOW_HZ, 489, 500, {"hsl": 1000, "nfrc": 500}, 1),
        (LOW_HZ, 50, 60, {"lsl": 50}, Fraction(1, 2)),
        (LOW_HZ, 100, 120, {"nuclear": True}, None),
        (HIGH_HZ, 58, 52, {"lsl": 50}, Fraction(3, 4)),
        (HIGH_HZ, 55, 50, {"lsl": 50}, None),
        (HIGH_HZ, 408, 400, {"hsl": 1000, "lsl": 400}, None),
        (HIGH_HZ, 409, 400, {"hsl": 1000, "lsl": 400}, 1),
        (HIGH_HZ, -392, -400, {"lsl": -400}, None),
        (HIGH_HZ, 200, 190, {}, Fraction(1, 2)),
    ],
)
def test_response_is_judged_within_the_room_to_move(hz, before, after, fields, expected):
    frequency = steps((0, 60), (100, hz))
    resource = unit(steps((0, before), (100, after)), **fields)
    assert ref.initial_response(resource, frequency, 100) == expected
    assert ref.sustained_response(resource, frequency, 100) == expected


def test_no_response_is_scored_inside_the_dead_band_or_over_a_gap():
    assert ref.initial_response(unit(100), 60, 100) is None
    gap = unit(steps((0, 100)) | {40: None})
    assert ref.sustained_response(gap, steps((0, 60), (100, LOW_HZ)), 100) is None


def test_frequency_response_needs_three_quarters_over_eight_events():
    assert ref.response_passes([1, Fraction(1, 2)] * 4) is True
    assert ref.response_passes([Fraction("0.749")] * 8) is False
    assert ref.response_passes([1] * 7 + [None]) is None
