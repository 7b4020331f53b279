"""Deviation under drawn Emergency Base Points and RRS deployments, against the reference."""

from collections import namedtuple
from fractions import Fraction
from operator import ne

import pytest

from tests.reference.deviation import Emergency, Run, bpdamt, ends_at, rrs_excuses
from tests.settlement import drawn
from tests.settlement.cases import instruct
from tests.settlement.drawn import Dice, real_time_prices, resources, table
from tests.settlement.test_deviation import around, sced_rows
from tests.world import LONG_DAY, NOW, SHORT_DAY

FUELS = {"GAS": "gas", "WIND": "wind"}
HSL = 300
ENDINGS = ("completed", "overlapped", "replaced", "declined")
# `second` is the Emergency Base Point that replaces or overlaps the first.
Episode = namedtuple("Episode", "ending first second")


def draw_runs(dice, times):
    """Output is well off the Base Point, so that a change in AABP shows in the charge."""
    runs = []
    for at in times:
        base_point = 100 + dice.number(0, 50)
        hdl = base_point if dice.random() < 0.15 else 200
        runs.append(
            Run(at, base_point, 250 + dice.number(0, 50), HSL, hdl, "ON", dice.number(-9, 9))
        )
    return runs


def draw_episodes(dice, times):
    """One ends just before midnight, and the next runs through the clock change."""

    def after(at, least, most):
        """A moment that is often a SCED run's own, or the edge of a Settlement Interval."""
        at += dice.randint(least, most)
        return dice.choice([at, at, at + -at % 900, min(each for each in times if each >= at)])

    def mw():
        return dice.choice([Fraction(dice.randint(200, 990), 10)] * 4 + [200])

    episodes = [
        Episode("completed", Emergency(-2000, dice.randint(times[1], -1), 20), None),
        Episode("completed", Emergency(after(5000, 0, 900), after(8000, 0, 900), mw()), None),
    ]
    for start, ending in zip(range(11_000, 68_000, 7200), ENDINGS * 2, strict=True):
        begin = after(start, 0, 900)
        middle = after(begin, 60, 1500)
        first = Emergency(begin, after(middle, 1800, 2400), mw())
        second = Emergency(middle, after(middle, 30, 600), mw())
        if ending == "completed":
            episodes.append(Episode(ending, first._replace(complete_by=begin + 200), None))
        elif ending == "overlapped":
            episodes.append(Episode(ending, first, second))
        elif ending == "replaced":
            episodes.append(Episode(ending, first._replace(replaced_at=middle), second))
        else:
            episodes.append(Episode(ending, first._replace(declined_at=middle), None))
    return episodes


def issue(world, clock, day, code, episode):
    def send(emergency, **more):
        times = (emergency.begin_at, emergency.complete_by)
        return instruct(world, *times, drawn.written(emergency.mw), day=day, resource=code, **more)

    sent = send(episode.first)
    if episode.ending == "overlapped":
        send(episode.second)
    elif episode.ending == "replaced":
        send(episode.second, replaces=sent["id"])
    elif episode.ending == "declined":
        clock.move_to(drawn.moment(day, episode.first.declined_at))
        path = f"dispatch-instructions/{sent['id']}/"
        assert world.api("qse").step(path, "decline", reason="A tube leak.").status_code == 200
        clock.move_to(NOW)


def shifted(emergency, seconds):
    times = emergency._asdict()
    del times["mw"]
    return emergency._replace(
        **{name: at - seconds for name, at in times.items() if at is not None}
    )


@pytest.mark.parametrize("day", [SHORT_DAY, LONG_DAY], ids=str)
def test_deviation_in_an_emergency_agrees_with_fractions(world, clock, day):
    dice = Dice(day, "emergencies")
    # No short SCED interval hides what is carried over midnight.
    times = [-700, -250, 200, 500, 800]
    times += [at for at in drawn.sced_times(dice) if at > 1100]
    rtspp = dice.prices()
    runs = {code: draw_runs(dice, times) for code in FUELS}
    episodes = {code: draw_episodes(dice, times) for code in FUELS}
    # Nobody ends either: one began the evening before, and one begins on the day's own evening.
    forgotten = [(drawn.moment(day, at + dice.randint(0, 3000)), None) for at in (-9000, 75_000)]

    def amounts(code, emergencies, deployments=forgotten):
        return (
            bpdamt(
                around(runs[code], times, n),
                price,
                emergencies=[
                    shifted(each, n * 900)
                    for each in emergencies
                    if each.begin_at < n * 900 + 900 and each.complete_by > n * 900 - 3000
                ],
                irr=code == "WIND",
                rrs_deployed=rrs_excuses(deployments, drawn.moment(day, n * 900)),
            )
            for n, price in enumerate(rtspp)
        )

    orders = {
        code: [order for each in drawn_episodes for order in (each.first, each.second) if order]
        for code, drawn_episodes in episodes.items()
    }
    expected = {code: list(amounts(code, orders[code])) for code in FUELS}

    # Each rule is reached: without the facts that it reads, the money would differ.
    gas = orders["GAS"]
    overlaps = [each.second for each in episodes["GAS"] if each.ending == "overlapped"]
    for otherwise in (
        [each._replace(replaced_at=None) for each in gas],
        [each._replace(declined_at=None) for each in gas],
        [each for each in gas if each not in overlaps],
        [each for each in gas if ends_at(each) - each.begin_at >= 240],
        [each for each in gas if ends_at(each) > 0],
    ):
        assert any(map(ne, amounts("GAS", otherwise), expected["GAS"]))
    assert {ends_at(each) in times for each in gas} == {True, False}
    assert any(list(amounts("GAS", gas, []))[-4:])
    assert not any(expected["GAS"][-4:])
    assert any(expected["GAS"][:4])
    # The IRR is flagged in some interval only because of one, and in another is freed by one.
    charged = zip(map(bool, amounts("WIND", [])), map(bool, expected["WIND"]), strict=True)
    assert {(False, True), (True, False)} <= set(charged)

    world.load(resources(**{code: {"fuel": FUELS[code], "capacity_mw": HSL} for code in FUELS}))
    world.load(real_time_prices(day, NODE={"RN": rtspp}))
    world.load(table([row for code in FUELS for row in sced_rows(day, code, runs[code])]))
    for began, _ in forgotten:
        world.api("operator").create("grid-events/", {"kind": "rrs", "began_at": began})
    for code in FUELS:
        for episode in episodes[code]:
            issue(world, clock, day, code, episode)
    drawn.check(world, day, {("BPDAMT", code): each for code, each in expected.items()})
