"""Frequency Measurable Events, EEA prompts, RRS deployments and wind exemptions."""

import random
from fractions import Fraction

import pytest

from operations.models import FrequencyEvent, UnitResponse
from tests.operations.samples import TRAIN, at, frequency, log, register, tables, telemetry
from tests.operations.test_scores import noise
from tests.reference import performance as reference
from tests.world import errors

T0 = 600
AROUND = range(0, 1400, 2)


def step(depth, t0=T0, seconds=AROUND):
    return {n: 60 - Fraction(depth) * (t0 <= n < t0 + 300) for n in seconds}


def confirmed(world, **changes):
    operator = world.api("operator")
    path = f"frequency-events/{FrequencyEvent.objects.latest('began_at').pk}/"
    operator.change(path, **changes)
    assert operator.step(path, "confirm").status_code == 200
    world.finish()
    return path


@pytest.mark.parametrize(
    ("depth", "t0", "is_found"),
    [("0.1", T0, False), ("0.101", T0, True), ("-0.2", T0, True), ("0.2", -10, True)],
)
def test_the_100_mhz_test_finds_one_candidate(world, depth, t0, is_found):
    seconds = range(-200, 1400, 2)
    hz = step(depth, t0, seconds)
    assert reference.is_fme(hz, t0) == is_found
    world.load(frequency(seconds, hz))
    assert [each.began_at.isoformat() for each in FrequencyEvent.objects.all()] == [
        at(t0)
    ] * is_found
    assert len(world.api("operator").rows("frequency-events/")) == int(is_found)
    assert world.api("qse").rows("frequency-events/") == []


@pytest.mark.parametrize("depth", ["0.25", "-0.15"])
def test_unit_responses_agree_with_the_reference(world, depth):
    dice = random.Random(depth)
    wobble = noise(dice, AROUND, -0.01, 0.01, 3)
    hz = {n: value + wobble[n] for n, value in step(depth).items()}
    world.load(frequency(AROUND, hz))
    register(world, "TRAIN", **TRAIN)
    register(world, "CLR", "controllable_load", "other")
    expected = {}
    for code, status in (("ALPHA_G1", "ON"), ("TRAIN", "ON"), ("CLR", "ONCLR"), ("ALPHA_R1", "ON")):
        mw = noise(dice, AROUND, 100, 115)
        nfrc = 30 * (code == "TRAIN")
        if code == "ALPHA_R1":
            del mw[T0 + 30]
        world.load(telemetry(code, AROUND, net_mw=mw, status=status, hsl=250, nfrc_mw=nfrc))
        unit = reference.Resource(mw, [], 250, nfrc=nfrc, combined_cycle=code == "TRAIN")
        scores = (
            each(unit, hz, T0, load=code == "CLR")
            for each in (reference.initial_response, reference.sustained_response)
        )
        expected[code] = (
            [pytest.approx(score, abs=1e-6) for score in scores]
            if code != "ALPHA_R1"
            else "Lacking data"
        )
    path = confirmed(world)
    rows = world.api("qse").rows(f"{path}responses/")
    assert {
        row["resource"]: row["note"] or [float(row["initial"]), float(row["sustained"])]
        for row in rows
    } == expected
    assert world.api("rival").rows(f"{path}responses/") == []
    plot, _ = tables(
        world, f"unit-response/?event={FrequencyEvent.objects.get().pk}&resource=CLR", "qse"
    )
    assert (plot[0][0][11:19], plot[-1][0][11:19]) == ("00:09:00", "00:19:58")


def test_an_entered_event_needs_over_550_mw(world):
    operator = world.api("operator")
    event = operator.create("frequency-events/", {"began_at": at(T0), "mw_change": "550"})
    path = f"frequency-events/{event['id']}/"
    refusal = operator.step(path, "confirm")
    assert (refusal.status_code, "over 550 MW (2.1)" in refusal.text) == (409, True)
    confirmed(world, mw_change="551")
    assert [each["audience"] for each in world.api("rival").rows("postings/")] == [
        "secure",
        "public",
    ]
    assert operator.step(path, "dismiss", reason="A test signal.").json()["status"] == "dismissed"


def test_the_rolling_averages(world):
    results = []
    for n in range(8):
        t0 = T0 + 3600 * n
        seconds = range(t0 - 80, t0 + 200, 2)
        # With a 0.017 Hz dead-band, 0.3153 Hz calls for a tenth of HSL.
        world.load(frequency(seconds, step("0.3153", t0, seconds)))
        for code, rise in (("ALPHA_G1", 15), ("ALPHA_R1", Fraction("14.9"))):
            world.load(
                telemetry(
                    code,
                    seconds,
                    net_mw={s: 100 + rise * (s >= t0) for s in seconds},
                    status="ON",
                    hsl=200,
                )
            )
        confirmed(world, mw_change=str(3153 * (2 if n < 3 else 1)))
        results.append(
            [row[2:4] for row in tables(world, "frequency-response/?month=2027-01", "qse")[0]]
        )
    assert results[6:] == [
        [["0.75", "Too few events"], ["0.745", "Too few events"]],
        [["0.75", "Pass"], ["0.745", "Fail"]],
    ]
    assert len(tables(world, "frequency-response/?month=2027-12")[0]) == 2
    assert tables(world, "frequency-response/?month=2028-01")[0] == []
    world.work()
    postings = {each["kind"]: each for each in world.api("qse").rows("postings/?page_size=100")}
    assert postings["frequency-response"]["audience"] == "certified"
    # One event at 2,000 MW for each 0.1 Hz, and five at 1,000.
    assert (
        "1,166.7 MW"
        in world.api("rival").read(f"postings/{postings['system-response']['id']}/")["paragraphs"][
            0
        ]
    )


@pytest.mark.parametrize(
    ("hz", "seconds", "prompts"),
    [("59.909", 1200, 1), ("59.909", 1140, 0), ("59.91", 1200, 0), ("59.49", 4, 1), ("59.5", 4, 0)],
)
def test_eea_prompts(world, hz, seconds, prompts):
    world.load(frequency(range(0, seconds, 4), hz))
    assert sum("EEA Level 3" in each for each in world.notices("operator")) == prompts


def rrs_results(world):
    return {
        row[7][-3:] + row[3][:8]: (row[4], row[6])
        for row in tables(world, "rrs-performance/?month=2027-01", "qse")[0]
    }


@pytest.mark.parametrize(("updated", "result"), [(660, "Pass"), (664, "Fail")])
def test_the_schedule_must_follow_within_a_minute(world, updated, result):
    seconds = range(0, 1000, 4)
    world.load(
        telemetry(
            "ALPHA_G1",
            seconds,
            rrs_responsibility=30,
            rrs_schedule={n: 30 if n < updated else 10 for n in seconds},
        )
    )
    log(world, "rrs", 600, 900, qse="QALPHA", mw="20")
    assert rrs_results(world)["(a)Responsi"][1] == result


@pytest.mark.parametrize(("drop", "back"), [("37.5", 60), (39, 30), (59, 39), (61, 37)])
def test_load_response_agrees_with_the_reference(world, drop, back):
    seconds = range(0, 14000, 4)
    began = 600
    recalled = 2800
    wobble = noise(random.Random(back), seconds, -0.2, 0.2)
    mw = {
        n: wobble[n] + (65 if n < began else 65 - Fraction(drop) if n < recalled else back)
        for n in seconds
    }
    register(world, "LOAD", "load", "other")
    world.load(telemetry("LOAD", seconds, net_mw=mw, rrs_responsibility=40))
    log(world, "rrs", began, recalled, qse="QALPHA", mw="40", load_mw="40")
    found = rrs_results(world)
    words = {True: "Pass", False: "Fail"}
    response = reference.rrs_response([mw], began, step=4)
    assert (float(found["(d)Response"][0]), found["(d)Response"][1]) == (
        pytest.approx(response, abs=1e-3),
        words[reference.rrs_passes(response, 40, 40)],
    )
    assert (
        found["(d)Lowest r"][1]
        == words[reference.rrs_maintained([mw], began, recalled, 40, 40, step=4)]
    )
    assert float(found["(g)Baseline"][0]) == pytest.approx(
        reference.rrs_interval_response([mw], began, 1800, step=4), abs=1e-3
    )
    assert found["(f)Highest "][1] == words[reference.rrs_returned(mw, recalled, 40, step=4)]


@pytest.mark.parametrize(("mw", "result"), [(150, "Pass"), (151, "Fail")])
def test_a_provider_must_hold_frequency_responsive_capacity(world, mw, result):
    sent = {"hsl": 200, "nfrc_mw": 20, "rrs_responsibility": 30, "rrs_schedule": 30}
    world.load(telemetry("ALPHA_G1", range(0, 1000, 4), net_mw=mw, **sent))
    log(world, "rrs", 600, 900, qse="QALPHA", mw="20")
    assert rrs_results(world)["(b)Frequenc"] == (str(180 - mw), result)


def test_wind_exemptions(world):
    entity = world.api("entity")
    body = {
        "resource": "ALPHA_W1",
        "agreement_signed_on": "2010-01-01",
        "explanation": "Fixed pitch.",
    }
    assert errors(
        entity.post(
            "wind-exemptions/", body | {"resource": "ALPHA_G1", "agreement_signed_on": "2010-01-02"}
        )
    ).keys() == {"resource", "agreement_signed_on"}
    first = entity.create("wind-exemptions/", body)
    refused = (
        world.api("operator")
        .step(f"wind-exemptions/{first['id']}/", "refuse", reason="A kit exists.")
        .json()
    )
    assert "A kit exists." in world.browser("entity").get("/wind-exemptions/new/").text
    assert "A kit exists." not in world.browser("rival").get("/wind-exemptions/new/").text
    assert (first["due_on"], refused["due_on"]) == ("2027-07-31", "2029-02-01")
    world.api("operator").step(
        f"wind-exemptions/{entity.create('wind-exemptions/', body)['id']}/",
        "grant",
        reason="Fit a relay.",
    )
    world.load(frequency(AROUND, step("0.2")))
    world.load(telemetry("ALPHA_W1", AROUND, net_mw=50, status="ON", hsl=100))
    confirmed(world)
    assert list(UnitResponse.objects.values_list("initial", "note")) == [(None, "Exempt (8.5.1.3)")]
