import json
from bisect import bisect_left, bisect_right
from datetime import timedelta
from fractions import Fraction

import pytest

from tests.reference.deviation import EXEMPT_STATUSES, Run, bpdamt
from tests.settlement import drawn
from tests.settlement.cases import EVERY_RUN
from tests.settlement.drawn import Dice, real_time_prices, resources, stamped, table
from tests.world import LONG_DAY, PLAIN_DAY, SHORT_DAY, central

MOST_MW = 10_000
CONFIGURATIONS = ("TRAIN_1X1", "TRAIN_2X1")
TRAIN = {
    "is_combined_cycle": "Y",
    "configurations": json.dumps(
        [{"code": code, "units": "GT, ST", "lsl_mw": 1, "hsl_mw": 10} for code in CONFIGURATIONS]
    ),
}
# Each unit's registration, and what the reference is told of it.
UNITS = {
    "GAS": ({}, {}),
    "TRAIN": (TRAIN, {}),
    "BATTERY": ({"kind": "storage", "fuel": "battery"}, {}),
    "WIND": ({"fuel": "wind"}, {"irr": True}),
    "RIVER": ({"fuel": "hydro", "run_of_river": "Y"}, {"irr": True}),
    "RMR": ({"reliability": "rmr"}, {"rmr": True}),
    "DSR": ({"is_dsr": "Y"}, {"dsr": True}),
    "QF": ({"is_qualifying_facility": "Y"}, {"qf": True, "offer_curve": False}),
    "QF_OFFERS": ({"is_qualifying_facility": "Y", "submits_offer_curve": "Y"}, {"qf": True}),
}
OTHER_PARAMETERS = {
    name: Fraction(value)
    for name, value in {
        **{"K1": "0.033333", "K2": "0.070001", "Q1": "2.5", "Q2": "7.000001"},
        **{"KP": "0.999999", "PR1": "35.55", "PR2": "-0.01", "KIRR": "0.123457"},
    }.items()
}


def sced_rows(day, name, runs):
    return [
        stamped(day, run.at)
        | {"Resource Name": name, "Telemetered Resource Status": run.status, "HSL": run.hsl}
        | {"HDL": run.hdl, "Base Point": run.base_point, "Telemetered Net Output ": run.output}
        | {"Regulation Instruction": run.regulation}
        for run in runs
    ]


def draw_runs(dice, times, lowest):
    runs = []
    for n, at in enumerate(times):
        if n % 12 == 0:
            level = dice.number(lowest, MOST_MW)
            spread = dice.choice([3, 20, 600, MOST_MW])
        base_point, output = (
            max(lowest, min(MOST_MW, level + dice.number(-spread, spread))) for _ in range(2)
        )
        status = dice.choice(["ON", "ONREG", "OFFQS", "SHUTDOWN"] * 40 + sorted(EXEMPT_STATUSES))
        hdl = base_point if dice.random() < 0.05 else MOST_MW
        runs.append(Run(at, base_point, output, MOST_MW, hdl, status, dice.number(-9, 9)))
    return runs


def train_rows(dice, day, runs):
    """At each run one configuration is dispatched, and the other is out."""
    rows = []
    for run in runs:
        active, idle = dice.sample(CONFIGURATIONS, 2)
        pair = sced_rows(day, active, [run]) + sced_rows(
            day, idle, [Run(run.at, 0, 0, 5, 0, "OUT")]
        )
        rows += dice.sample(pair, 2)
    return rows


def around(runs, times, index):
    start = index * 900
    near = runs[max(0, bisect_right(times, start) - 2) : bisect_left(times, start + 900) + 1]
    return [run._replace(at=run.at - start) for run in near]


def steady(day=PLAIN_DAY, name="GAS", times=range(0, 86_400, 300), output=150):
    """At $45, each interval is charged for 150 MW less the tolerated 105: $506.25."""
    return table(sced_rows(day, name, [Run(at, 100, output, 300, 300) for at in times]))


@pytest.fixture
def gas(world):
    world.load(resources(GAS={}))
    world.load(real_time_prices(PLAIN_DAY, NODE={"RN": 45}))


@pytest.mark.parametrize(
    ("day", "nprr285", "parameters"),
    [
        *((day, nprr285, {}) for day in (SHORT_DAY, PLAIN_DAY, LONG_DAY) for nprr285 in (0, 1)),
        (LONG_DAY, 1, OTHER_PARAMETERS),
    ],
)
def test_deviation_agrees_with_fractions(world, day, nprr285, parameters):
    dice = Dice(day, nprr285, len(parameters))
    midnight = central(f"{day}T00:00")
    times = drawn.sced_times(dice)
    rtspp = dice.prices()
    runs = {code: draw_runs(dice, times, -MOST_MW * (code == "BATTERY")) for code in UNITS}
    rows = [row for code in UNITS if code != "TRAIN" for row in sced_rows(day, code, runs[code])]
    # A sample in the first and in the last second of each interval.
    readings = [Fraction(hz) for hz in ["60"] * 12 + ["59.95", "59.949999", "60.05", "60.050001"]]
    hz = [dice.choices(readings, k=2) for _ in rtspp]
    samples = [
        {
            "timestamp": (midnight + timedelta(seconds=n * 900 + at)).isoformat(),
            "frequency_hz": each,
        }
        for n, pair in enumerate(hz)
        for at, each in zip((0, 899), pair, strict=True)
    ]
    deployments = [(-600, 1), (9000, 10_800), (40_499, 40_501)]
    for began, ended in deployments:
        span = {"began_at": began, "ended_at": ended}
        moments = {name: midnight + timedelta(seconds=at) for name, at in span.items()}
        world.api("operator").create("grid-events/", {"kind": "rrs", **moments})
    drawn.set_rules(world, NPRR285=nprr285, **parameters)
    world.load(resources(**{code: details for code, (details, _) in UNITS.items()}))
    world.load(real_time_prices(day, NODE={"RN": rtspp}))
    world.load(table(rows + train_rows(dice, day, runs["TRAIN"])))
    world.load(table(samples))

    expected = {
        ("BPDAMT", code): [
            bpdamt(
                around(runs[code], times, n),
                price,
                nprr285=nprr285,
                lowest_hz=min(hz[n]),
                highest_hz=max(hz[n]),
                rrs_deployed=any(a < (n + 1) * 900 and b > n * 900 for a, b in deployments),
                **facts,
                **{name.lower(): value for name, value in parameters.items()},
            )
            for n, price in enumerate(rtspp)
        ]
        for code, (_, facts) in UNITS.items()
        if nprr285 or "irr" not in facts
    }
    for (_, code), amounts in expected.items():
        assert code in ("RMR", "DSR", "QF") or sum(map(bool, amounts)) >= 5, code
    drawn.check(world, day, expected)


def test_the_worked_examples(world):
    cases = {
        "OVER": (150, 45, "gas", "167.63"),
        "OVER_CHEAP": (150, -5, "gas", "74.50"),
        "UNDER": (100, 45, "gas", "111.17"),
        "UNDER_CHEAP": (100, -60, "gas", "333.50"),
        "IRR": (150, 45, "wind", "95.25"),
    }
    points = list(zip((-280, 20, 320, 620, 920), (100, 100, 160, 160, 160), strict=True))
    units = {}
    prices = {}
    rows = []
    for code, (output, price, fuel, _) in cases.items():
        units[code] = {"fuel": fuel, "settlement_point": code}
        prices[code] = {"RN": price}
        rows += sced_rows(PLAIN_DAY, code, [Run(at, mw, output, 300, 300) for at, mw in points])
    world.load(resources(**units))
    world.load(real_time_prices(PLAIN_DAY, **prices))
    world.load(table(rows))
    lines = drawn.settled(world, PLAIN_DAY, allow_gaps=True)
    assert {key[2]: line["amounts"][0] for key, line in lines.items()} == {
        code: case[3] for code, case in cases.items()
    }
    why = drawn.explained(world, lines["QALPHA", "BPDAMT", "OVER"], 0)
    assert {each["name"]: each["value"] for each in why["inputs"]}["AABP"] == "128.666666666666…"
    assert [int(row[2]) for row in why["detail"]["rows"]] == [20, 300, 300, 280]


def test_a_first_run_soon_after_midnight_is_carried_back(world, gas):
    world.load(steady(times=range(300, 86_400, 300)))
    statement = world.settle(PLAIN_DAY).statements.get()
    assert statement.total == 96 * Fraction("506.25")
    assert any("taken to begin at midnight" in note for note in statement.notes)


def test_intervals_that_no_run_or_reading_covers_are_gaps(world, gas):
    world.load(steady(times=range(301, 85_500, 300)))
    world.load(steady(times=[9301], output=""))
    assert world.settle(PLAIN_DAY).job.status == "failed"
    statement = world.settle(PLAIN_DAY, allow_gaps=True).statements.get()
    assert statement.gaps == ["SCED data for GAS is missing for intervals 1, 11, 96."]
    assert statement.total == 93 * Fraction("506.25")


@pytest.mark.parametrize(
    ("earlier", "is_noted"),
    [([-300, 0], True), ([-300], True), ([-9000, *range(-300, 7200, 300)], False)],
)
def test_a_long_wait_between_runs_is_noted_if_it_touches_the_day(world, gas, earlier, is_noted):
    world.load(steady(times=[*earlier, *range(7200, 86_400, 300)]))
    notes = world.settle(PLAIN_DAY).statements.get().notes
    assert any("over an hour apart" in note for note in notes) == is_noted


def test_intervals_with_no_frequency_are_noted(world, gas):
    world.load(steady())
    world.load("timestamp,frequency_hz\n2021-06-15T00:14:59-05:00,59.9")
    statement = world.settle(PLAIN_DAY).statements.get()
    assert statement.total == 95 * Fraction("506.25")
    assert statement.notes == [
        "No frequency is stored for intervals 2-96, "
        "so no deviation there was excused under 6.6.5.1(2)."
    ]


def test_only_a_unit_that_could_be_charged_needs_a_node(world, gas):
    world.load(steady(name="ALPHA_R1"))
    world.load(steady(name="ALPHA_G1"))
    assert world.settle(PLAIN_DAY).problems == [
        "QALPHA: ALPHA_G1 has no Settlement Point, so its deviation is not settled."
    ]


def test_resources_whose_runs_fall_at_different_seconds_agree_with_fractions(world):
    """Some have runs on the day before, some on the day after, and two share their times."""
    dice = Dice(PLAIN_DAY, "apart")
    ends = [(0, 86_400), (-700, 86_400), (-1, 86_700), (0, 87_000)]
    times = [
        [first, *sorted(dice.sample(range(1, 86_000), 300)), 86_100, last][: 302 + (last > 86_400)]
        for first, last in ends
    ]
    times[1].insert(1, -200)
    units = {f"GAS{n}": each for n, each in enumerate([*times, times[0]])}
    runs = {code: draw_runs(dice, each, 0) for code, each in units.items()}
    world.load(resources(**{code: {} for code in units}))
    world.load(real_time_prices(PLAIN_DAY, NODE={"RN": 45}))
    world.load(table([row for code in units for row in sced_rows(PLAIN_DAY, code, runs[code])]))
    expected = {
        ("BPDAMT", code): [bpdamt(around(runs[code], each, n), Fraction(45)) for n in range(96)]
        for code, each in units.items()
    }
    assert all(any(amounts) for amounts in expected.values())
    drawn.check(world, PLAIN_DAY, expected)


def test_an_explanation_names_the_file_behind_the_frequency_exemption(world, gas):
    world.load(steady())
    world.load(
        "timestamp,frequency_hz\n2021-06-15T00:15:04,59.9\n2021-06-15T00:29:59,60.01", "hz.csv"
    )
    line = drawn.settled(world, PLAIN_DAY)["QALPHA", "BPDAMT", "GAS"]
    assert [
        (each["name"], each["value"], each["sources"][0]["file"])
        for index in (0, 1)
        for each in drawn.explained(world, line, index)["inputs"]
        if each["unit"] == "Hz"
    ] == [("Lowest frequency", "59.9", "hz.csv"), ("Highest frequency", "60.01", "hz.csv")]


def test_an_irr_with_no_hdl_is_a_gap_and_is_not_charged(world, gas):
    world.load(resources(WIND={"fuel": "wind"}))
    world.load(
        table(sced_rows(PLAIN_DAY, "WIND", [Run(at, 100, 150, 300, "") for at in EVERY_RUN]))
    )
    statement = world.settle(PLAIN_DAY, allow_gaps=True).statements.get()
    assert (statement.gaps, statement.total) == (
        ["The HDL for WIND is missing for the whole day."],
        0,
    )


def test_loads_and_generators_outside_sced_are_not_charged(world, gas):
    world.load(resources(PUMP={"kind": "controllable_load"}, MILL={"kind": "self_serve"}))
    for name in ("GAS", "PUMP", "MILL"):
        world.load(steady(name=name))
    world.load(real_time_prices(PLAIN_DAY, LZ_NORTH={"LZ": 1, "LZEW": 1}))
    lines = world.settle(PLAIN_DAY, allow_gaps=True).statements.get().lines
    assert [line.subject for line in lines.filter(charge="BPDAMT")] == ["GAS"]


def test_kp_never_raises_the_price_of_under_generation(world, gas):
    drawn.set_rules(world, KP=3)
    world.load(steady(output=91))
    # 4 MW under the tolerated 95 is 1 MWh an interval, at $20.
    assert world.settle(PLAIN_DAY).statements.get().total == 96 * 20


def test_rrs_excuses_the_intervals_that_it_touches_and_not_the_one_after(world, gas):
    world.load(steady())
    deployment = {"began_at": f"{PLAIN_DAY}T00:29", "ended_at": f"{PLAIN_DAY}T00:45"}
    world.api("operator").create("grid-events/", {"kind": "rrs", **deployment})
    [line] = world.settle(PLAIN_DAY).statements.get().lines.all()
    assert line.cents[:4].tolist() == [506_25, 0, 0, 506_25]
