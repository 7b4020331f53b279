"""What a QSE sends cannot lift its own score without ERCOT seeing it."""

from datetime import timedelta

import pytest

from accounts.models import Notice
from operations.models import TelemetryRevision, UnitResponse
from reports.models import Posting
from tests.operations.samples import DAY, TRAIN, frequency, register, tables, telemetry
from tests.operations.test_derates import derate, run_at
from tests.operations.test_exclusions import farm, result
from tests.operations.test_frequency import T0, confirmed, step
from tests.operations.test_response_limits import SECONDS, USUAL
from tests.operations.test_scores import HOUR, MONTH, steady
from tests.world import NOW

# The unit is 50 MW short in the hour's last four intervals. These are a sample in each.
OUTPUT = {n: 150 if n < 2400 else 100 for n in HOUR}
STRAY = range(2500, 3600, 300)
CHANGED = "The participant changed its stored telemetry in 4 intervals."
DISPUTED = (
    "Its telemetered status excuses 4 intervals in which SCED's runs show it On-Line and released."
)


def findings(world):
    return [row[-1] for table in tables(world, MONTH)[4:] for row in table]


@pytest.mark.parametrize(
    ("point", "outcome", "expected"),
    [
        ({"nfrc_mw": 0, "regulation_mw": 0}, "Fail", []),
        ({"reg_up_responsibility": 1}, "Fail", [CHANGED]),
        ({"regulation_mw": -50}, "Pass", [CHANGED]),
        ({"lsl": 10000}, "Pass", [CHANGED]),
        ({"status": "ONTEST"}, "Pass", [CHANGED, DISPUTED]),
    ],
)
def test_a_stray_sample_changes_nothing_or_is_named(world, point, outcome, expected):
    steady(world, base_point=150, net_mw=OUTPUT)
    world.load(telemetry("ALPHA_G1", STRAY, **point), by="qse")
    assert (result(world)[0], findings(world)) == (outcome, expected)


def test_a_status_that_sced_contradicts_is_named_though_it_was_never_changed(world):
    status = {n: "OFF" if n in STRAY else "ON" for n in HOUR}
    steady(world, base_point=150, net_mw=OUTPUT, status=status)
    assert findings(world) == [DISPUTED]


def test_gaps_that_decide_the_result_are_named_and_filling_them_is_no_change(world):
    steady(world, base_point=150, net_mw=OUTPUT | dict.fromkeys(STRAY))
    assert findings(world) == ["It lacks data in 4 intervals, and was tested in 8."]
    world.load(telemetry("ALPHA_G1", HOUR, net_mw=OUTPUT, status="ON"), by="qse")
    assert (result(world)[:2], findings(world)) == (["Fail", "66.67"], [])


def test_nfrc_is_named_unless_the_unit_is_a_train(world):
    register(world, "TRAIN", **TRAIN)
    for code in ("TRAIN", "ALPHA_G1"):
        steady(world, code, nfrc_mw=100)
    [[name, _, _, finding]] = tables(world, MONTH)[4]
    assert name == "ALPHA_G1"
    assert finding.startswith("It telemetered NFRC in 12 intervals")


def test_a_batch_that_goes_on_from_the_last_is_no_change(world):
    for seconds in (range(6), range(6, 12)):
        world.load(telemetry("ALPHA_G1", seconds, net_mw=100, regulation_mw=3), by="qse")
    assert not TelemetryRevision.objects.exists()


def test_the_monitor_is_told_when_a_backdated_derate_takes_a_unit_off_its_list(world, clock):
    run_at(world, 100)
    world.work()
    derate(world, 100)
    clock.move_to(NOW + timedelta(hours=1))
    world.work()
    breaches, _, review = Posting.objects.filter(kind="non-compliance").first().tables
    assert not breaches.rows
    assert review.rows[0][-1].endswith("For 10, the derate was entered after the Operating Day.")
    assert Notice.objects.filter(body__endswith="Newly listed for review: ALPHA_G1.").exists()


def test_the_member_that_lacks_data_is_named(world):
    farm(world)
    report = world.api("operator").read(
        f"reports/gredp-intervals/?resource=Farm&from={DAY}&to={DAY}"
    )
    assert "W2 lacks its net MW in 10 intervals." in report["paragraphs"]
    assert not any(each.startswith("W1") for each in report["paragraphs"])


@pytest.mark.parametrize(
    ("seconds", "point", "once_confirmed"),
    [([T0], {"hsl": 100}, 0), ([T0], {"status": "ONTEST"}, 0), (SECONDS, {"status": "OFF"}, None)],
)
def test_changed_telemetry_leaves_a_frequency_score_until_an_operator_confirms_again(
    world, clock, seconds, point, once_confirmed
):
    world.load(frequency(SECONDS, step("0.3153", T0, SECONDS)))
    world.load(telemetry("ALPHA_G1", SECONDS, net_mw=100, **USUAL))
    path = confirmed(world)
    world.load(telemetry("ALPHA_G1", seconds, **point), by="qse")
    clock.move_to(NOW + timedelta(hours=1))
    world.work()
    held = UnitResponse.objects.get()
    assert (held.initial, held.sustained) == (0, 0)
    assert "Telemetry of ALPHA_G1 changed after it was scored" in world.notices("operator")
    world.api("operator").step(path, "confirm")
    world.finish()
    scored = UnitResponse.objects.get()
    assert scored.initial == once_confirmed
    assert scored.note.endswith("The participant changed its stored telemetry")
