"""Scheduled runs, resettlement, what-ifs, repeats and price corrections."""

from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from core.jobs.services import run_and_wait
from settlement.charges.significance import needs_board_review, significance
from settlement.models import PriceCorrection, Run, Statement
from settlement.services import runs
from settlement.worksheets.base import Worksheet
from tests.world import NOW, central, errors, prices, quantities

# A Monday. Prices are final at 16:00 on Wednesday the 27th.
DAY = date(2027, 1, 25)


@pytest.fixture
def market(world):
    """QALPHA has 10 MWh of Load an interval, at $20 or, energy-weighted, $21."""
    world.load(prices(DAY, LZ=20, LZEW=21))
    world.load(quantities(DAY, RTAML=10), "load.csv")
    return world


def totals():
    return [str(each.total) for each in Statement.objects.order_by("version")]


def finished(world, run):
    world.finish()
    return world.api("settlement").read(f"settlement-runs/{run['id']}/")


def test_beat_starts_each_statement_once_on_its_business_day(market, clock):
    seen = {}
    # Day 5 is a Saturday, day 55 a Sunday, and day 180 a Saturday.
    for today in ("01-31", "02-01", "02-02", "03-21", "03-22", "07-25", "07-26"):
        clock.move_to(central(f"2027-{today}T05:00"))
        market.work()
        seen[today] = Statement.objects.count()
    assert list(seen.values()) == [0, 1, 1, 1, 2, 2, 3]
    assert [each.kind for each in Statement.objects.order_by("version")] == [
        "initial",
        "final",
        "true_up",
    ]


def test_corrected_data_marks_the_day_and_the_new_statement_names_the_cause(market):
    market.settle(DAY)
    staff = market.api("settlement")
    page = f"reports/readiness/?from={DAY}&to={DAY}"
    assert staff.read(page)["tables"][0]["rows"][0][1:4] == ["Complete", "0", "Version 1"]
    market.load(quantities(DAY, RTAML=[12] + [None] * 95), "fix.csv")
    assert staff.read(page)["tables"][0]["rows"][0][3] == "Needs resettling"
    assert "Data from fix.csv went into force after" in market.browser("settlement").get("/").text
    statement = market.settle(DAY).statements.get()
    [change] = market.api("qse").rows(f"statements/{statement.pk}/differences/")
    assert (change["before"], change["difference"], change["intervals"]) == ("20160.00", "42.00", 1)
    assert [cause.split(", ", 2)[2] for cause in change["causes"]] == ["version 2, from fix.csv"]
    assert "fix.csv" in market.browser("qse").get(statement.get_absolute_url()).text


def test_readiness_names_what_is_missing(world):
    world.load(quantities(DAY, RTAML=[None, None] + [1] * 94))
    days, details = world.api("settlement").read(f"reports/readiness/?from={DAY}&to={DAY}")[
        "tables"
    ]
    assert days["rows"][0][1] == "Lacks prices"
    assert "QALPHA: RTAML at LZ_NORTH is missing for intervals 1-2." in [
        row[2] for row in details["rows"]
    ]


def test_an_old_run_repeats_to_the_same_cents_after_its_inputs_have_changed(market):
    first = market.settle(DAY).run
    market.load(quantities(DAY, RTAML=99))
    market.settle(DAY)
    staff = market.api("settlement")
    run = finished(market, staff.create(f"settlement-runs/{first.pk}/repeat/", {}))
    assert run["days"][0]["message"] == "Every amount is the same to the cent."
    assert staff.rows(f"settlement-runs/{run['id']}/comparison/")[0]["after"] == "20160.00"
    assert totals() == ["20160.00", "199584.00"]


def test_a_repeat_fails_if_one_cent_differs(market, monkeypatch):
    first = market.settle(DAY).run
    cents = Worksheet.cents
    monkeypatch.setattr(Worksheet, "cents", lambda sheet: cents(sheet) + np.eye(1, 96, dtype=int))
    again = runs.repeat(first, actor=market.system, now=NOW)
    [job] = run_and_wait([again.days.get().job])
    assert (job.status, job.message) == ("failed", "1 amount came out differently.")


def test_a_what_if_shows_each_qses_difference_and_publishes_nothing(market):
    market.settle(DAY)
    staff = market.api("settlement")
    asked = {"first_day": DAY, "last_day": DAY}
    run = finished(
        market,
        staff.create("settlement-runs/what-if/", asked | {"changes": {"RTSPPEW": "0"}}),
    )
    [change] = staff.rows(f"settlement-runs/{run['id']}/comparison/")
    assert (change["qse"], change["after"], change["difference"]) == (
        "QALPHA",
        "19200.00",
        "-960.00",
    )
    assert "-$960.00" in market.browser("settlement").get(f"/runs/{run['id']}/").text
    assert totals() == ["20160.00"]
    for changes, cause in (
        ({"NOPE": "1"}, "no rule"),
        ({"NPRR986": "7"}, "NPRR986"),
        ({}, "at least one"),
    ):
        assert (
            cause
            in errors(staff.post("settlement-runs/what-if/", asked | {"changes": changes}))[
                "changes"
            ]
        )


def test_canceling_stops_the_days_that_wait(market):
    staff = market.api("settlement")
    run = staff.create("settlement-runs/", {"first_day": DAY, "last_day": DAY})
    assert staff.post(f"settlement-runs/{run['id']}/cancel/").json()["status"] == "cancelled"
    assert (finished(market, run)["status"], totals()) == ("cancelled", [])
    assert staff.post(f"settlement-runs/{run['id']}/cancel/").status_code == 409


def test_a_resource_entity_sees_its_own_resources_lines_and_no_statement(market):
    market.load(
        "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,settlement_point\nALPHA_S1,ALPHA,QALPHA,generation,gas,90,LZ_NORTH,ALPHA_RN"
    )
    market.load(prices(DAY, "ALPHA_RN", RN=30))
    runs = [f"01/25/2027 {n // 12:02}:{n % 12 * 5:02}:00,ALPHA_S1,ON,40,49,90" for n in range(288)]
    market.load(
        "\n".join(
            [
                "SCED Time Stamp,Resource Name,Telemetered Resource Status,Base "
                "Point,Telemetered Net Output,HSL",
                *runs,
            ]
        )
    )
    market.settle(DAY)
    entity = market.api("entity")
    [line] = entity.rows("charge-lines/")
    # 4 MW over the 5 MW tolerance is 1 MWh an interval.
    assert (line["charge"], line["subject"], line["total"]) == ("BPDAMT", "ALPHA_S1", "2880.00")
    assert entity.read(f"charge-lines/{line['id']}/intervals/9/")["amount"] == "30.00"
    assert (entity.rows("statements/"), market.api("rival").rows("charge-lines/")) == ([], [])
    exported = market.browser("entity").get("/lines/?export=lines").getvalue().decode()
    assert (exported.count("BPDAMT"), exported.count("RTEIAMT")) == (96, 0)
    assert len(market.api("qse").rows("charge-lines/")) == 2


@pytest.mark.parametrize(("at", "status"), [("15:59", "in_time"), ("16:00", "held")])
def test_prices_are_final_at_four_on_the_second_business_day(market, clock, at, status):
    clock.move_to(central(f"2027-01-27T{at}"))
    market.load(prices(DAY, LZ=20, LZEW="21.03"))
    assert PriceCorrection.objects.get().status == status


def test_a_late_correction_holds_scheduled_runs_until_it_is_decided(market):
    market.load(prices(DAY, LZ=20, LZEW=26))
    market.work()
    staff = market.api("settlement")
    [correction] = staff.rows("price-corrections/")
    # $4,800 more on $20,160 is over 20% and $2,000.
    assert correction["verdict"][-1].endswith("20% and $2,000) for QALPHA.")
    assert len(correction["tests_met"]) == 2
    assert not Run.objects.filter(kind="initial").exists()
    path = f"price-corrections/{correction['id']}/"
    assert staff.step(path, "reverse").status_code == 400
    assert staff.step(path, "reverse", reason="The Board declined.").json()["status"] == "reversed"
    market.work()
    assert totals() == ["20160.00"]


def test_an_upheld_correction_is_settled(market):
    market.load(prices(DAY, LZ=20, LZEW=26))
    market.api("settlement").step(
        f"price-corrections/{PriceCorrection.objects.get().pk}/", "uphold", reason="Approved."
    )
    market.work()
    assert totals() == ["24960.00"]


@pytest.mark.parametrize(("day", "is_precluded"), [("24", False), ("25", True)])
def test_board_review_needs_notice_within_30_days(market, clock, day, is_precluded):
    clock.move_to(central(f"2027-02-{day}T09:00"))
    market.load(prices(DAY, LZ=20, LZEW=26))
    [correction] = market.api("settlement").rows("price-corrections/")
    assert any("precludes" in line for line in correction["verdict"]) == is_precluded


@pytest.mark.parametrize(
    ("market", "nodes", "zones", "met"),
    [
        ("real_time", [5] * 49, [-2], ""),
        ("real_time", [-6], [], "a"),
        ("real_time", [1] * 51, [], "b"),
        ("real_time", [], [3], "c"),
        ("day_ahead", [1] * 10, [], ""),
        ("day_ahead", [1] * 11, [], "b"),
    ],
)
def test_significance(market, nodes, zones, met):
    assert "".join(test[-3] for test in significance(market, nodes, zones)) == met


@pytest.mark.parametrize(
    ("original", "corrected", "expected"),
    [
        ("1000000", "1020000", False),
        ("500000", "520000", False),
        ("2000000", "2040000", False),
        ("20000", "24000", False),
        ("20000", "24000.01", True),
        ("1000000", "1020000.01", True),
        ("2000000", "1970000", False),
        ("-10000", "-8000", False),
        ("-10000", "-7999.99", True),
        ("100", "2100", False),
    ],
)
def test_the_board_review_thresholds(original, corrected, expected):
    assert needs_board_review(original=Decimal(original), corrected=Decimal(corrected)) == expected
