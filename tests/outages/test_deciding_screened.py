"""What a coordinator is shown and asked before deciding, on the grid of test_screening.py."""

import pytest

from network.engine.drawing import MAX_OVERLOADS_TAGGED, draw
from network.engine.nearby import Subject
from network.engine.terms import NOTHING_OUT, Finding, FindingKind
from network.models import NetworkModel
from network.selectors import case_of
from outages.models import Outage
from outages.selectors.results import Found, Result
from outages.views.findings import grouped
from tests.outages import test_screening
from tests.outages.test_desk import QUEUE, ticks
from tests.outages.test_planning import forecast
from tests.outages.test_requests import path
from tests.outages.test_rules import set_rule
from tests.outages.test_screening import line, propose, screen, study
from tests.world import central

grid = test_screening.grid


def stored(outage):
    return Outage.objects.get(pk=outage["id"])


def test_the_queue_asks_before_approving_what_is_unsafe_only_together(grid):
    pair = [line(grid, code, "2027-02-10T06:00") for code in "AB"]
    apart = line(grid, "A", "2027-02-20T06:00")
    study()
    browser = grid.browser("coordinator")
    form = {"chosen": ticks(*pair), "decision": "approve"}
    asked = browser.post(QUEUE, form).text
    assert "Approve anyway" in asked and "270.0 MW" in asked
    assert [stored(each).status for each in pair] == ["received", "received"]

    assert browser.post(QUEUE, form | {"despite_screen": "on"}).status_code == 302
    for each in pair:
        assert stored(each).change_note.endswith(
            "A coordinator approved it despite the network screen.\nThe network screen's verdict "
            "was Clear. For all that were approved together, it was Unsafe."
        )
    assert browser.post(QUEUE, {"chosen": ticks(apart), "decision": "approve"}).status_code == 302
    assert stored(apart).change_note.endswith("The network screen's verdict was Clear.")


def test_a_stale_unsafe_stays_in_sight_and_rest_is_never_asked(grid):
    radial = line(grid, "RADIAL", "2027-02-10T06:00")
    study()
    browser = grid.browser("coordinator")
    assert ">Islanded Load" in browser.get(QUEUE).text
    assert 'hx-swap-oob="true"><a' in browser.get(f"/{path(radial)}screen/?tile=1").text
    grid.load("element,model_equipment\nRADIAL,1-3-1\nA,\n", by="coordinator")
    assert "Was Unsafe" in browser.get(QUEUE).text
    page = browser.get(f"/{path(radial)}approve/").text
    assert "screen: Clear" in page and "It was Unsafe at" in page and "despite_screen" in page

    answer = grid.api("coordinator").step(path(radial), "approve", reason="Load is moved.")
    assert (answer.status_code, stored(radial).decision_reason) == (200, "Load is moved.")
    assert stored(radial).change_note.endswith("last verdict was Unsafe, and was out of date.")


def test_the_approve_page_studies_what_the_last_approval_made_unsafe(grid):
    first, second = [line(grid, code, "2027-02-10T06:00") for code in "AB"]
    study()
    browser = grid.browser("coordinator")
    assert browser.post(f"/{path(first)}approve/", {"version": 1}).status_code == 302
    address = f"/{path(second)}approve/"
    assert "screen: Unsafe" in browser.post(address, {"version": 1}).text
    assert stored(second).status == "received"
    browser.post(address, {"version": 1, "despite_screen": "on", "next": ""})
    assert stored(second).change_note.endswith("was Unsafe. Its earlier verdict was Clear.")


def test_a_short_margin_is_not_held_against_a_line(grid):
    set_rule(grid, "REQUIRED_RESERVE_MW", "5000")
    asked = line(grid, "B", "2027-02-10T06:00")
    queue = grid.browser("coordinator").get(QUEUE).text
    assert "Already short" in queue and "Under reserve" not in queue
    assert propose(grid, asked, "2027-02-20T06:00").status_code == 200


def test_a_study_at_an_implausible_demand_is_not_clear(grid):
    forecast(grid, {"2027-03-20": 12_000})
    asked = line(grid, "B", "2027-02-10T06:00")
    study()
    assert screen(grid, asked)["verdict"] == "partly_studied"
    assert "no more than 5% of" in grid.browser("coordinator").get(f"/{path(asked)}").text


def test_a_drawing_labels_only_the_gravest_overloads(grid):
    case = case_of(NetworkModel.objects.get())
    findings = [
        Finding(FindingKind.OVERLOAD, branch.name, 200 - n, rating=100)
        for n, branch in enumerate(case.branches)
    ]
    subject = Subject(case, NOTHING_OUT, NOTHING_OUT, findings)
    drawing = draw(subject, [bus.number for bus in case.buses], {})
    tags = {each.name: each.tag for each in drawing.branches if each.tag}
    assert len(tags) == MAX_OVERLOADS_TAGGED and tags[case.branches[0].name] == "200%"
    assert "1-3-1" in tags and "1-3-2" not in tags


@pytest.mark.parametrize(
    ("contingencies", "sizes", "folded"), [("aab", [2, 1], 0), ("abcdeffa", [2, 1, 1, 1, 1], 2)]
)
def test_findings_are_grouped_by_contingency(contingencies, sizes, folded):
    hour = central("2027-02-10T06:00")
    findings = [
        Found(Finding(FindingKind.N1_NEW, str(n), 1, contingency=lost), "", 1, hour, 1, [], [])
        for n, lost in enumerate(contingencies)
    ]
    groups = grouped(Result(findings=findings))
    assert [1 + len(each.others) for each in groups.shown] == sizes
    assert groups.findings_folded == folded
