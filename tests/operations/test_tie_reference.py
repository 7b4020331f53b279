"""The DC Tie rules against the independent reference, on seeded random cases."""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

from core.market_time import INTERVAL
from operations.rules import shares, tie_ramps, tie_schedules
from operations.rules.tie_schedules import Direction, Limit, LimitKind, Schedule
from tests.reference import dc_ties as reference
from tests.world import NOW

COUNT = 6
AT = [NOW + n * INTERVAL for n in range(COUNT + 1)]


def random_tags(dice):
    return [
        reference.Tag(
            name,
            dice.choice(["import", "import", "export"]),
            {n: dice.randrange(0, 300, 10) for n in dice.sample(range(COUNT), dice.randint(1, 4))},
            dice.choice([5, 10, 20]),
        )
        for name in range(dice.randint(2, 8))
    ]


def ours(tag):
    mw = {AT[n]: Decimal(int(value)) for n, value in tag.mw.items() if value}
    return Schedule(tag.name, "DC_E", Direction(tag.direction), mw, tag.ramp_minutes, tag.name)


def test_approvals_and_cuts_agree():
    dice = random.Random(444)
    seen = Counter()
    for _ in range(300):
        limits = []
        expected_limits = {}
        for direction in Direction:
            limits.append(Limit(LimitKind.CAPACITY, direction, Decimal(400), AT[0]))
            for n in range(COUNT):
                mw = dice.randrange(0, 700, 10)
                limits.append(Limit(LimitKind.NEIGHBOR, direction, Decimal(mw), AT[n], AT[n + 1]))
                expected_limits[direction, n] = reference.limit(400, neighbor=mw)
        tags = random_tags(dice)
        approved = []
        for each in map(ours, tags):
            passes = tie_schedules.judge_room(each, approved, limits, each.mw).passes
            seen[passes] += 1
            if passes:
                approved.append(each)
        expected = reference.approve_in_order(tags, expected_limits)
        assert approved == list(map(ours, expected))

        direction = dice.choice(list(Direction))
        ceilings = {at: Decimal(dice.randrange(200)) for at in AT}
        for n in range(COUNT):
            expected = reference.cut_to_limit(expected, direction, n, int(ceilings[AT[n]]))
        cut = tie_schedules.cut_last_in_first_out(approved, direction, ceilings.get, AT)
        seen["cut"] += cut[::-1] != approved
        assert [[each.at(at) for at in AT] for each in reversed(cut)] == [
            [reference.mw_in(tag, n) for n in range(COUNT + 1)] for tag in expected
        ]
    assert min(seen.values()) > 100


def test_ramp_approvals_agree_and_cuts_leave_no_excess():
    dice = random.Random(999)
    seen = Counter()
    for _ in range(200):
        limit = dice.randint(5, 50)
        limits = dict.fromkeys(AT, Decimal(limit))
        *earlier, last = tags = random_tags(dice)
        nothing = ours(last._replace(mw={}))
        verdict = tie_ramps.judge_ramp(ours(last), nothing, list(map(ours, earlier)), limits)
        assert verdict.passes == reference.within_ramp(last, earlier, limit)
        seen[verdict.passes] += 1

        # The reference cuts only rises, and into the first interval there is nothing else.
        cut = tie_ramps.cut_for_ramp(list(map(ours, tags)), {AT[0]: limits[AT[0]]}, first_open=NOW)
        expected = reference.cut_to_ramp(tags, 0, limit)
        assert [each.at(NOW) for each in cut[::-1]] == [reference.mw_in(t, 0) for t in expected]

        cut = tie_ramps.cut_for_ramp(list(map(ours, tags)), limits, first_open=NOW)
        after = [
            tag._replace(mw={n: each.at(at) for n, at in enumerate(AT)})
            for tag, each in zip(tags, reversed(cut), strict=True)
        ]
        assert all(abs(reference.ramp(after, n)) <= limit for n in range(COUNT + 1))
    assert min(seen.values()) > 30


def test_shares_agree():
    dice = random.Random(6594)
    for _ in range(300):
        peaks = {f"T{n}": dice.choice([500, 1000, dice.randint(1, 30_000)]) for n in range(5)}
        mw = dice.randint(0, 20_000)
        as_decimals = {tsp: Decimal(peak) for tsp, peak in peaks.items()}
        assert shares.share_load_shed(mw, as_decimals) == reference.load_shed(mw, peaks)
        exported = dice.randint(-100, 1000)
        expected = reference.dcmlrsz([("T", Fraction(exported))], {"T": "Z"}, "Z", mw + 1)
        assert shares.dcmlrsz(exported=exported, zone_load=mw + 1) == expected
