"""Loading telemetry, and the rules of 6.5.5.2."""

import pytest

from operations.models import TelemetryDay
from tests.operations.samples import (
    DAY,
    ISOLATED,
    TRAIN,
    at,
    log,
    register,
    sced,
    tables,
    telemetry,
)
from tests.world import central, outage_body

MINUTES = range(0, 600, 4)


def page(world, code, who="operator"):
    return tables(world, f"resource-telemetry/?resource={code}&day={DAY}", who)


def test_batches_at_both_rates_merge_into_one_row_a_point(world):
    rows = [{"timestamp": at(n), "resource": "ALPHA_G1", "net_mw": "50"} for n in MINUTES]
    world.api("qse").create("batches/", {"rows": rows})
    world.finish()
    assert "0 new, 1 changed, 0 unchanged" in world.load(
        telemetry("ALPHA_G1", range(600, 660, 2), net_mw=60), by="qse"
    )
    assert "0 new, 0 changed, 1 unchanged" in world.load(
        telemetry("ALPHA_G1", MINUTES, net_mw=50), by="qse"
    )
    assert TelemetryDay.objects.get().samples == 180
    plot, _, points, _ = page(world, "ALPHA_G1", "tsp")
    assert [row[1] for row in plot[:7]] == ["50"] * 5 + ["60", None]
    assert {row[1]: row[3] for row in points if row[1] in ("net_mw", "hsl")} == {
        "net_mw": "Stale",
        "hsl": "Missing",
    }


def test_bad_batches_are_refused_whole(world):
    good = telemetry("ALPHA_G1", [0, 4], net_mw=50, status="ON")
    assert "same second" in world.refusal(f"{good}\n{at(4)},ALPHA_G1,51,ON")[0][2]
    assert world.refusal(f"{good}\n{at(8)},ALPHA_G1,51,SPINNING")[0][:2] == (4, "status")
    assert "No Resource that you can see" in world.refusal(good, by="rival")[0][2]
    assert "do not own or represent" in world.refusal(good, by="tsp")[0][2]
    assert not TelemetryDay.objects.exists()


def test_an_igrs_tsp_sends_its_shorter_list(world):
    register(world, "IGR", "isolated", qse="", **ISOLATED)
    world.load(
        telemetry("IGR", [86396], gross_mw=9, gross_mvar=1, switchyard="closed", breaker="closed"),
        by="tsp",
    )
    assert [row[3] for row in page(world, "IGR", "tsp")[2]] == ["Current"] * 4
    assert [row[0] for row in tables(world, f"telemetry/?day={DAY}", "tsp")[0]] == [
        "IGR",
        "ALPHA_G1",
    ]
    assert (
        world.api("tsp").get(f"reports/resource-telemetry/?resource=ALPHA_W1&day={DAY}").status_code
        == 400
    )


@pytest.mark.parametrize(
    ("code", "valid", "change", "section"),
    [
        ("LOAD", {"net_mw": 5}, {"net_mw": -5}, "6.5.5.2(4)"),
        ("LOAD", {"relay": "active", "status": "ONRL"}, {"status": "ONL"}, "6.5.5.2(4)(k)"),
        ("TRAIN", {"status": "OFFNS", "net_mw": 0}, {"net_mw": 40}, "6.5.5.2(8)"),
        ("TRAIN", {"configuration": "cc_1"}, {"configuration": "CC_9"}, "6.5.5.2(9)"),
        (
            "ALPHA_G1",
            {"rrs_schedule": 9, "rrs_responsibility": 9},
            {"rrs_schedule": 10},
            "6.5.5.2(2)(n)",
        ),
        (
            "ALPHA_G1",
            {"non_spin_schedule": 9, "non_spin_responsibility": 9},
            {"non_spin_schedule": 0},
            "6.5.5.2(2)(n)",
        ),
    ],
)
def test_each_rule_passes_valid_data_and_flags_the_change(world, code, valid, change, section):
    register(world, "LOAD", "load", "other")
    register(world, "TRAIN", **TRAIN)
    world.load(telemetry(code, MINUTES, **valid))
    assert page(world, code)[1] == []
    world.load(telemetry(code, [60], **change))
    assert [(row[0], row[2][11:19]) for row in page(world, code)[1]] == [(section, "00:01:00")]


def test_a_logged_deployment_explains_a_lower_schedule(world):
    world.load(telemetry("ALPHA_G1", MINUTES, rrs_schedule=0, rrs_responsibility=9))
    log(world, "rrs", 0, 900, qse="QALPHA")
    assert page(world, "ALPHA_G1")[1] == []


@pytest.mark.parametrize(
    ("base_point", "net_mw", "sections"),
    [(90, 90, []), (90, 60, ["6.5.5.2(3)"]), (50, 51, []), (50, 70, ["6.5.7.9(7)"])],
)
def test_wind_hsl_and_curtailment(world, base_point, net_mw, sections):
    world.load(sced("ALPHA_W1", [(0, base_point), (300, base_point)], hsl=90))
    world.load(telemetry("ALPHA_W1", MINUTES, net_mw=net_mw, hsl=90, output_schedule_mw=90))
    _, broken, _, runs = page(world, "ALPHA_W1")
    assert [row[0] for row in broken] == sections
    assert runs[0][3:] == ["Yes" if base_point < 90 else "No"] * 2


@pytest.mark.parametrize(
    ("last", "has_entry", "is_flagged"),
    [(3600, False, False), (3660, False, True), (3660, True, False)],
)
def test_out_for_over_two_hours_with_no_entry_is_flagged_once(world, last, has_entry, is_flagged):
    if has_entry:
        world.api("entity").create(
            "outages/", outage_body(central(f"{DAY}T00:10"), 24 * 20, type="forced")
        )
    for seconds in (range(-3600, last + 1, 60), [last - 30]):
        world.load(telemetry("ALPHA_G1", seconds, status="OUT"))
    for who in ("entity", "coordinator"):
        assert sum("is OUT with no entry" in each for each in world.notices(who)) == is_flagged


def test_a_day_with_no_telemetry_points_to_the_latest(world):
    world.load(telemetry("ALPHA_G1", MINUTES, net_mw=60), by="qse")
    later = "reports/telemetry/?day=2027-03-01"
    assert world.api("qse").read(later)["paragraphs"][0].endswith(f"is for {DAY}.")
    assert world.api("rival").read(later)["paragraphs"] == []


def test_an_outage_with_no_entry_cites_the_two_hour_rule(world):
    world.load(telemetry("ALPHA_G1", range(0, 7261, 60), status="OUT"))
    report = world.api("qse").read(f"reports/resource-telemetry/?resource=ALPHA_G1&day={DAY}")
    [broken] = [table for table in report["tables"] if table["title"] == "Broken rules"]
    assert [section for section, *_ in broken["rows"]] == ["3.1.4.6(2)"]
