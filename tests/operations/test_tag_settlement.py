"""Final e-Tags are what settles, and what the capacity reports count (4.4.4(10))."""

from datetime import date

import pytest

from metering.models import Proposal, SeriesDay
from reports.selectors.dc_ties import net_imports
from settlement.selectors.calendar import needing_resettlement
from tests.operations.tie_market import (
    DAY,
    add_limit,
    block,
    finals,
    list_tie,
    notice_body,
    path,
    send,
    switch_on,
)
from tests.world import central, errors, prices, quantities


def stored(day=DAY):
    days = SeriesDay.objects.newest().filter(operating_day=day, series__qse__isnull=False)
    return {(each.series.determinant, each.series.qse.code): each.values for each in days}


def amounts(run_day):
    return {
        (statement.qse.code, line.charge): line.total
        for statement in run_day.statements.all()
        for line in statement.lines.all()
    }


def test_the_guides_example_from_approval_to_resettlement(world, clock):
    list_tie(world)
    first = send(world, "A", 300)
    send(world, "B", 250, by="rival")
    assert send(world, "C", 100)["status"] == "denied"
    send(world, "D", 150, "export", by="rival")
    send(world, "E", 200)
    assert net_imports(DAY, DAY)[DAY]["DC_E"][39:45].tolist() == [0, *[600_000_000] * 4, 0]
    add_limit(world, "outage", import_mw=330)
    world.api("operator").create("curtailment-notices/", notice_body())
    assert finals(world) == {"A": ["300"], "B": ["180"], "D": ["150"], "E": []}
    assert stored()["RTAML", "RIVAL"][40] == 37.5

    clock.move_to(central("2027-02-08T09:00"))
    world.load(prices(DAY, "DC_E", LZ_DC=40, LZ_DCEW=40))
    settled = world.settle(DAY)
    expected = {
        ("QALPHA", "RTDCIMPAMT"): 4 * -3000,
        ("RIVAL", "RTDCIMPAMT"): 4 * -1800,
        ("RIVAL", "RTEIAMT"): 4 * 1500,
    }
    assert amounts(settled) == expected
    assert needing_resettlement([settled]) == {}

    operator = world.api("operator")
    operator.step(path(first), "adjust", profile=[block(300, end="10:30")], reason="It tripped.")
    assert needing_resettlement([settled]) == {
        DAY: ["Data from the e-Tags at DC_E went into force after the last statements."]
    }
    line = settled.statements.get(qse__code="QALPHA").lines.get()
    explained = world.browser("qse").get(f"{line.get_absolute_url()}44/").text
    assert "-$3,000.00" in explained and "the e-Tags at DC_E" in explained
    assert amounts(world.settle(DAY)) == expected | {("QALPHA", "RTDCIMPAMT"): 2 * -3000}


def test_tags_replace_uploads_only_for_their_tie_and_day_and_while_they_stand(world):
    list_tie(world)
    uploaded = [80] * 95 + [None]
    world.load(quantities(DAY, "RIVAL", "DC_E", RTDCIMP=uploaded))
    tag = send(world, "A", 100)
    assert set(stored()["RTDCIMP", "RIVAL"]) == {0}
    assert f"e-Tags replaced the uploaded quantities at DC_E for {DAY}" in world.notices("rival")
    for sender in ("qse", "settlement"):
        said = world.load(quantities(DAY, point="DC_E", RTDCIMP=500), by=sender)
        assert f"Left out, as e-Tags give the schedules at DC_E on {DAY}" in said
    assert sum(stored()["RTDCIMP", "QALPHA"]) == 400 and not Proposal.objects.exists()
    assert "1 new" in world.load(quantities(date(2027, 2, 3), point="DC_E", RTDCIMP=500))

    world.api("qse").step(path(tag), "cancel")
    assert stored() == {("RTDCIMP", "RIVAL"): uploaded, ("RTDCIMP", "QALPHA"): [0] * 96}


def test_a_proposal_made_before_the_tags_cannot_override_them(world):
    list_tie(world)
    world.load(quantities(DAY, point="DC_E", RTDCIMP=500), by="qse")
    send(world, "A", 100)
    world.work()
    reply = world.api("settlement").step(
        f"proposals/{Proposal.objects.get().pk}/", "accept", reason="A"
    )
    assert reply.status_code == 409 and "e-Tags now give" in reply.text
    assert sum(stored()["RTDCIMP", "QALPHA"]) == 400


@pytest.mark.parametrize(
    ("day", "unclear", "start", "end", "held"),
    [
        (date(2027, 3, 14), "02:30", "01:45", "03:15", [0] * 7 + [5] * 2 + [0] * 83),
        (date(2027, 11, 7), "01:30", "01:45 CDT", "01:15 CST", [0] * 7 + [5] * 2 + [0] * 91),
    ],
)
def test_a_tag_spans_a_clock_change(world, clock, day, unclear, start, end, held):
    clock.move_to(central(f"{day}T00:00"))
    tie, _ = list_tie(world)
    tag = send(world, "A", [block(5, start, end)], day=day)
    assert (tag["final"], tag["ruc"]) == ([block(5, start, end)], "HRUC")
    assert stored(day) == {("RTDCIMP", "QALPHA"): held}
    refused = world.api("qse").change(path(tag), profile=[block(5, unclear, "04:00")])
    assert "Row 1, From: " in errors(refused)["profile"]
    assert world.browser("qse").get(f"/dc-ties/{tie['id']}/?day={day}").status_code == 200


def test_exports_are_shared_by_zone_under_nprr1030(world):
    list_tie(world, zone="north")
    send(world, "A", 40, "export")
    send(world, "B", 120, "export", by="rival")
    world.load(quantities(DAY, point="LZ_NORTH", RTAML=[10] * 84 + [0] * 12))
    world.load(quantities(DAY, point="LZ_WEST", RTAML=10))
    report = "reports/export-shares/?month=2027-02"
    assert world.api("qse").read(report)["tables"][0]["rows"] == []
    switch_on(world, "NPRR1030")
    rows = world.api("qse").read(report)["tables"][0]["rows"]
    assert rows == [["QALPHA", "North", "40", "1000", "0.04"]]
