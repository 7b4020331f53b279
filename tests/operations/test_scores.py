"""GREDP and CLREDP, against the sample-by-sample reference."""

import random
from fractions import Fraction

import pytest

from operations.models import SubjectDay
from reports.selectors.intervals import gredp_rows
from tests.operations.samples import DAY, TRAIN, frequency, log, register, sced, tables, telemetry
from tests.reference import performance as reference
from tests.world import LONG_DAY, SHORT_DAY, central, outage_body

HOUR = range(0, 3600, 4)
MONTH = "performance/?month=2027-01"


def scores(world, name, day=DAY):
    _, *rows = gredp_rows(day, day, user=world.system)
    start = central(f"{day}T00:00")
    return {int((row[1] - start).total_seconds()): row[2:] for row in rows if row[0] == name}


def noise(dice, seconds, low, high, places=2):
    return {
        n: Fraction(dice.randint(round(low * 10**places), round(high * 10**places)), 10**places)
        for n in seconds
    }


def random_resource(world, dice, code, seconds, day, status="ON", points=(), **settings):
    """Base Points come from 7 to 420 seconds apart, so most arrive mid-ramp."""
    runs = []
    second = seconds[0] - 900
    while second < seconds[-1]:
        runs.append((second, Fraction(dice.randint(400, 2000), 10)))
        second += dice.choice([7, 61, 150, 297, 300, 303, 420])
    sent = {
        "net_mw": noise(dice, seconds, 30, 220),
        "hsl": noise(dice, seconds, 200, 300),
        "regulation_mw": noise(dice, seconds, -9, 9),
    }
    sent |= {name: noise(dice, seconds, 0, 40) for name in points}
    del sent["net_mw"][dice.choice(seconds[::2])]
    world.load(sced(code, runs, day=day))
    world.load(telemetry(code, seconds, day, status=status, lsl=0, **sent))
    extra = {"nfrc": sent.get("nfrc_mw", 0), "output_schedule": sent.get("output_schedule_mw", 0)}
    return reference.Resource(
        sent["net_mw"], runs, sent["hsl"], sent["regulation_mw"], **extra, **settings
    ), sent


def assert_agrees(found, expected):
    assert found.keys() == expected.keys()
    assert list(expected.values()).count(None) < len(expected) / 2
    for start, score in expected.items():
        percent, mw, reason = found[start]
        if score is None:
            assert (percent, mw, reason) == (None, None, "Lacking data")
        else:
            assert (float(percent), float(mw), reason) == (
                pytest.approx(score.percent, abs=1e-6),
                pytest.approx(score.mw, abs=1e-6),
                "",
            )


@pytest.mark.parametrize(
    ("day", "first", "step"), [(DAY, 0, 4), (LONG_DAY, 5400, 2), (SHORT_DAY, 79200, 4)]
)
def test_every_kind_of_score_agrees_with_the_reference(world, day, first, step):
    dice = random.Random(first)
    seconds = range(first, first + 3600, step)
    hz = noise(dice, seconds, 59.9, 60.1, 3)
    world.load(frequency(seconds, hz, day))
    register(world, "OWN", droop="0.04", dead_band_hz="0.01")
    register(world, "TRAIN", **TRAIN)
    register(world, "CLR", "controllable_load", "other")
    for code in ("W1", "W2"):
        register(world, code, fuel="wind", irr_group="Farm")
    register(world, "D1")
    register(world, "D2")

    def make(code, *args, **options):
        return random_resource(world, dice, code, seconds, day, *args, **options)

    plain = make("ALPHA_G1")[0]
    own = make("OWN", droop=Fraction("0.04"), dead_band=Fraction("0.01"))[0]
    train = make("TRAIN", points=["nfrc_mw"], combined_cycle=True)[0]
    load = make("CLR", "ONCLR")[0]
    farm = [make("W1")[0], make("W2")[0]]
    shared = ["dsr_load_mw", "intra_purchase_mw", "intra_sale_mw", "dsr_rrs_mw", "dsr_non_spin_mw"]
    (d1, sent), (d2, _) = (
        make("D1", "ONDSR", ["output_schedule_mw", *shared]),
        make("D2", "ONDSRREG", ["output_schedule_mw"]),
    )
    dsr_load, *adjustments = (sent[name] for name in shared)
    named = dict(zip(("purchase", "sale", "rrs", "non_spin"), adjustments, strict=True))
    formulas = {
        "ALPHA_G1": lambda n: reference.gredp(plain, hz, n),
        "OWN": lambda n: reference.gredp(own, hz, n),
        "TRAIN": lambda n: reference.gredp(train, hz, n),
        "CLR": lambda n: reference.clredp(load, hz, n),
        "Farm": lambda n: reference.group_gredp(farm, hz, n),
        "QALPHA DSR Portfolio": lambda n: reference.dsr_gredp([d1, d2], hz, n, dsr_load, **named),
    }
    for name, formula in formulas.items():
        expected = {n: formula(n) for n in range(first, first + 3600, 300)}
        if step == 2:  # The other of a tick's two samples stands in for a missing one.
            expected = {n: score for n, score in expected.items() if score}
        assert_agrees(
            {n: each for n, each in scores(world, name, day).items() if step == 4 or n in expected},
            expected,
        )
    assert "DSR Portfolio" in scores(world, "D1", day)[first][2]


def steady(world, code="ALPHA_G1", seconds=HOUR, base_point=100, output=1, **points):
    world.load(frequency(seconds))
    world.load(sced(code, [(n, base_point) for n in range(0, seconds[-1], 300)], output=output))
    world.load(
        telemetry(code, seconds, **{"net_mw": 100, "status": "ON", "hsl": 200, "lsl": 20} | points)
    )


def excluded(world, name="ALPHA_G1"):
    return {start // 300: reason for start, (_, _, reason) in scores(world, name).items() if reason}


@pytest.mark.parametrize(
    ("kind", "about", "intervals", "section"),
    [
        ("disturbance", {}, [2, 3, 4, 5, 6], "(6)(a)"),
        ("emergency_base_points", {"qse": "QALPHA"}, [2, 3], "(6)(b)"),
        ("emergency_base_points", {"qse": "RIVAL"}, [], ""),
        ("forced_derate", {"resource": "ALPHA_G1"}, [2, 3], "(6)(d)"),
        ("forced_derate", {"resource": "ALPHA_W1"}, [], ""),
        ("abnormal", {}, [2, 3], "(6)(h)"),
        ("abnormal", {"is_void": True}, [], ""),
        ("ramp_sharing", {"resource": "ALPHA_G1"}, [2, 3], "(11)"),
        ("rrs", {}, [], ""),
    ],
)
def test_the_log_excludes_intervals(world, kind, about, intervals, section):
    steady(world)
    log(world, kind, 700, 1200, **about)
    found = excluded(world)
    assert list(found) == intervals
    assert all(section in reason for reason in found.values())


def test_statuses_limits_and_gaps_exclude_intervals(world):
    status = dict.fromkeys(HOUR, "ON") | {304: "ONTEST", 604: "STARTUP", 904: "OFF", 1204: None}
    lsl = {n: 101 if 1500 <= n < 1800 else 100 for n in HOUR}
    steady(world, status=status, lsl=lsl, regulation_mw={2100: 5})
    expected = {1: "(6)(e)", 2: "(6)(f)", 3: "Not On-Line", 4: "Lacking", 5: "(6)(g)"}
    found = excluded(world)
    assert found.keys() == expected.keys()
    assert all(expected[n] in reason for n, reason in found.items())


def test_with_no_frequency_nothing_is_scored(world):
    world.load(sced("ALPHA_G1", [(0, 100)]))
    world.load(telemetry("ALPHA_G1", range(0, 300, 4), net_mw=100, status="ON", hsl=200, lsl=0))
    assert scores(world, "ALPHA_G1") == {0: [None, None, "Lacking data"]}


def test_controllable_load_is_excused_after_deployments_and_on_a_snapshot(world):
    register(world, "CLR", "controllable_load", "other")
    steady(world, "CLR", range(0, 7200, 4), status="ONCLR", rrs_responsibility=5)
    world.load(sced("CLR", [(6900, 100)], output=100))
    log(world, "rrs", 300, 1510, qse="QALPHA")
    log(world, "non_spin", 3000, resource="CLR")
    found = excluded(world, "CLR")
    assert list(found) == [1, 2, 3, 6, 7, *range(10, 17), 23]
    assert ("(9)(a)" in found[7], "(9)(c)" in found[16], "(6)(i)" in found[23]) == (True,) * 3


def test_a_dsr_portfolio_is_excused_after_a_forced_outage(world):
    steady(world, status="ONDSR", output_schedule_mw=100, dsr_load_mw=100)
    world.api("entity").create(
        "outages/", outage_body(central(f"{DAY}T00:10"), 24 * 20, type="forced")
    )
    assert excluded(world, "QALPHA DSR Portfolio") == {
        2: "Follows a Forced Outage in the DSR Portfolio (8.1.1.4.1(6)(c))"
    }


@pytest.mark.parametrize(("failures", "result"), [(3, "Pass"), (4, "Fail")])
def test_a_month_needs_85_percent_and_each_eea_at_most_three_failures(world, failures, result):
    seconds = range(0, 6000, 4)
    levels = [108] * failures + ["102.5", 105, "107.99"] + [100] * 20
    steady(world, seconds=seconds, net_mw={n: levels[n // 300] for n in seconds})
    log(world, "eea_1", 0, 600)
    log(world, "eea_2", 600, 1500)
    log(world, "eea_1", 3000, 3300)
    [results], breaches, alerts, [bands] = tables(world, MONTH, "qse")
    assert results[2:6] == [result, str(100 - 5 * failures), "20", str(failures)]
    assert [row[3:] for row in alerts] == [["5", str(failures), result], ["1", "0", "Pass"]]
    assert len(breaches) == 2 * (result == "Fail")
    # 20 of January's 8,928 intervals.
    assert bands[1:6] == ["0.22", "0", str(85 - 5 * failures), "10", str(5 + 5 * failures)]
    assert tables(world, MONTH, "rival") == [[], [], [], []]


def test_an_irr_is_tested_only_when_curtailed_and_only_for_too_much(world):
    levels = [110, "109.9", 50] + [150] * 9
    steady(world, "ALPHA_W1", net_mw={n: levels[n // 300] for n in HOUR})
    world.load(sced("ALPHA_W1", [(n, 100) for n in range(900, 3600, 300)], hsl="101.9"))
    assert tables(world, MONTH)[0][0][2:6] == ["Fail", "66.67", "3", "1"]


def test_solar_is_scored_as_a_group_only_under_nprr588(world):
    register(world, "SUN", fuel="solar", irr_group="Array")
    steady(world, "SUN")
    assert [row[0] for row in tables(world, MONTH)[0]] == ["Array"]
    rule = {"rule": "NPRR588", "effective_from": "2027-01-01", "value": "0", "reason": "Test"}
    world.api("operator").create("rule-changes/", rule)
    assert [row[0] for row in tables(world, MONTH)[0]] == ["SUN"]


def test_a_qse_opens_a_failed_interval_and_sees_the_arithmetic(world):
    steady(world, net_mw={n: 120 if n < 300 else 100 for n in HOUR})
    failed, _ = tables(world, f"gredp-intervals/?resource=ALPHA_G1&from={DAY}&to={DAY}", "qse")
    assert failed == [["2027-01-20 00:00 CST", "20", "20"]]
    path = f"reports/gredp-interval/?resource=ALPHA_G1&start={DAY}T00:00"
    verdict, percent, _ = world.api("qse").read(path)["paragraphs"]
    assert verdict.startswith("Failed")
    assert percent.endswith("ABS[((120) − (0)) / ((100) + (0)) − 1] × 100 = 20")
    assert 'class="line' in world.browser("qse").get(f"/{path}").text
    assert world.api("rival").get(path).status_code == 400


def test_workers_score_and_post_and_a_stored_score_is_never_stale(world):
    steady(world, net_mw=120)
    world.work()
    assert SubjectDay.objects.get().name == "ALPHA_G1"
    assert scores(world, "ALPHA_G1")[0] == [20, 20, ""]
    kinds = {
        who: {each["kind"] for each in world.api(who).rows("postings/")}
        for who in ("qse", "rival", "operator")
    }
    assert ["performance" in each for each in kinds.values()] == [True, False, True]
    assert ["non-compliance" in each for each in kinds.values()] == [False, False, True]
    world.load(telemetry("ALPHA_G1", range(0, 300, 4), net_mw=110))
    assert scores(world, "ALPHA_G1")[0] == [10, 10, ""]
    world.work()
    log(world, "abnormal", 0, 60)
    assert "Abnormal" in scores(world, "ALPHA_G1")[0][2]
