"""A page shows what its reader needs for the next step, and offers no step that is not theirs."""

import html
import re
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.template import Context, Template

from core.tables.data import DataTable, Plot
from core.web import charts
from core.web.data_tables import presented
from settlement.models import Run
from tests.operations.test_instructions import ASKED
from tests.registry.test_requests import request as ask_to_register
from tests.world import ELEMENT, meter, prices, quantities

DAY = date(2027, 1, 25)


def link(page, label):
    found = re.search(rf'href="([^"]*)"[^>]*>{label}<', page.text)
    return found and html.unescape(found[1])


def urgent(world, name):
    panels = world.browser(name).get("/").context["urgent"]
    return {panel.title: [item.title for item in panel.items] for panel in panels}


def test_a_refused_dry_run_leads_back_to_the_form_with_its_options(world):
    file = meter(DAY, "ALPHA_G1", "x")
    url = world.upload(file, by="entity", resource="ALPHA_G1", dry_run=True).get_absolute_url()
    entity = world.browser("entity")
    form = entity.get(link(entity.get(url), "Upload a corrected file")).context["form"]
    assert form["resource"].value() == "ALPHA_G1"
    assert "checked" in str(form["dry_run"])
    assert not link(world.browser("viewer").get(url), "Upload a corrected file")


def test_a_question_is_shown_as_text_where_it_is_answered(world):
    number = world.outage("2027-02-04T06:00")["id"]
    world.api("coordinator").step(f"outages/{number}/", "request-information", reason="<b>Why?")
    assert "&lt;b&gt;Why?" in world.browser("entity").get(f"/outages/{number}/note/").text
    number = world.api("operator").create("dispatch-instructions/", ASKED)["id"]
    world.api("qse").step(f"dispatch-instructions/{number}/", "ask", reason="<b>Net?")
    page = world.browser("operator").get(f"/instructions/{number}/clarify/")
    assert "&lt;b&gt;Net?" in page.text
    assert page.context["form"]["reason"].label == "Answer"


def test_a_registrar_sees_what_changes_while_approving(world):
    body = {"code": "ALPHA_G1", "kind": "generation", "fuel": "gas", "capacity_mw": "210"}
    number = world.api("entity").create("registrations/", body)["id"]
    page = world.browser("registrar").get(f"/registrations/{number}/approve/")
    assert '<td class="muted">200</td><td>210</td>' in page.text


def test_a_tsp_is_asked_to_answer_only_for_its_own_equipment(world):
    world.api("tsp").create("transmission-elements/", ELEMENT)
    line = {"resource": None, "element": "LINE_1", "nature_of_work": "LM"}
    numbers = [
        world.outage("2027-02-04T06:00")["id"],
        world.outage("2027-02-08T06:00", by="tsp", **line)["id"],
    ]
    for number in numbers:
        world.api("coordinator").step(f"outages/{number}/", "request-information", reason="Why?")
    assert urgent(world, "entity")["ERCOT's questions"] == [f"Outage {numbers[0]}: ALPHA_G1"]
    assert urgent(world, "tsp")["ERCOT's questions"] == [f"Outage {numbers[1]}: LINE_1"]


def test_a_returned_request_needs_a_submitter_and_not_a_viewer(world):
    world.api("registrar").step(
        ask_to_register(world, code="NEW_G1"), "send-back", reason="Too vague."
    )
    assert urgent(world, "entity")["Registrations to finish"] == ["NEW_G1"]
    assert urgent(world, "viewer") == {}


def test_a_dsps_home_leads_to_its_sites_and_says_nothing_of_outages(world):
    page = world.browser("dsp").get("/")
    assert 'href="/dg-sites/new/"' in page.text
    assert "Next Outages" not in page.text


def test_the_latest_plan_update_comes_first(world, clock):
    for name, hours in (("entity", 2), ("rival", -1)):
        clock.shift(timedelta(hours=hours))
        assert world.browser(name).post("/outages/plan/").status_code == 302
    updates = world.browser("coordinator").get("/outages/plan/").context["submissions"]
    assert [each.submitted_by.name for each in updates] == ["Entity", "Rival"]


def test_a_late_price_correction_needs_the_analyst_now(world):
    world.load(prices(DAY, LZ=20, LZEW=21))
    world.load(prices(DAY, LZ=20, LZEW=26))
    assert "Late price corrections" in urgent(world, "settlement")


def test_a_run_names_its_failed_days_and_leads_to_settling_each_again(world):
    world.load(quantities(DAY, RTAML=10))
    page = world.browser("settlement").get(world.settle(DAY).run.get_absolute_url())
    assert "1 day of 1 failed: 2027-01-25." in page.text
    assert link(page, "Settle this day again") == "/runs/new/?day=2027-01-25"
    assert not link(page, "Open the statements")


def test_a_running_page_replaces_its_buttons_only_when_the_run_ends(world):
    world.load(prices(DAY, LZ=20, LZEW=21))
    world.load(quantities(DAY, RTAML=10))
    analyst = world.browser("settlement")
    url = analyst.post("/runs/new/", {"first_day": DAY, "last_day": DAY}).url
    assert "hx-swap-oob" not in analyst.get(url).text
    world.finish()
    page = analyst.get(url)
    assert 'id="heading" hx-swap-oob' in page.text
    assert (link(page, "Cancel"), link(page, "Repeat")) == (None, "repeat/")


def test_a_what_if_starts_from_the_last_settled_day_and_todays_rules(world):
    world.load(prices(DAY, LZ=20, LZEW=21))
    world.load(quantities(DAY, RTAML=10))
    world.settle(DAY)
    analyst = world.browser("settlement")
    page = analyst.get("/runs/what-if/")
    assert page.context["form"]["last_day"].value() == "2027-01-25"
    assert "Tolerance for over-generation (today: 0.05 of AABP)" in page.text
    asked = {"first_day": DAY, "last_day": DAY, "rule": "RTSPPEW", "value": "7"}
    assert list(analyst.post("/runs/what-if/", asked).context["form"].errors) == ["value"]
    assert Run.objects.count() == 1
    assert "Today: 0.05 of AABP." in analyst.get("/rulebook/K1/").text


def test_a_webhook_says_why_it_sends_nothing(world):
    body = {"url": "https://hooks.invalid/", "outages": True, "is_paused": True}
    number = world.api("entity").create("webhooks/", body)["id"]
    page = world.browser("entity").get(f"/webhooks/{number}/")
    assert "It is paused. Its host needs the approval" in page.text


def test_a_wind_exemption_gives_ercots_deadline(world):
    body = {"resource": "ALPHA_W1", "agreement_signed_on": "2009-01-01", "explanation": "Old."}
    number = world.api("entity").create("wind-exemptions/", body)["id"]
    page = world.browser("operator").get(f"/wind-exemptions/{number}/")
    assert "ERCOT must decide by 2027-07-31" in page.text  # 180 days from February 1.


def test_a_new_event_cannot_be_marked_as_an_error(world):
    operator = world.browser("operator")
    assert "is_void" not in operator.get("/grid-events/new/").text
    url = operator.post(
        "/grid-events/new/", {"kind": "disturbance", "began_at": "2027-02-01T08:00"}
    ).url
    assert "is_void" in operator.get(f"{url}edit/").text


def test_a_columns_decimals_line_up_and_a_lone_series_is_named():
    rows = [["A", Decimal("9.000"), 3], ["B", Decimal("1013.98"), 1200], ["C", None, None]]
    shown = presented(DataTable("Scores", ["Unit", "MW", "Count"], rows, Plot(["MW"])))
    assert [[cell for cell, *_ in row[1:]] for row in shown["rows"]] == [
        ["9.00", "3"],
        ["1,013.98", "1,200"],
        ["", ""],
    ]
    assert shown["chart"].needs_legend


def test_a_form_says_beforehand_that_it_needs_a_reason(world):
    outage = world.outage("2027-02-04T06:00")["id"]
    coordinator = world.browser("coordinator")
    assert [
        coordinator.get(f"/outages/{outage}/{step}/").context["form"].fields["reason"].required
        for step in ("approve", "reject")
    ] == [False, True]
    refused = coordinator.post(f"/outages/{outage}/reject/", {"version": 1})
    assert "3.1.6" in str(refused.context["form"].errors)
    assert refused.context["form"].fields["reason"].required


def test_a_ninth_series_takes_the_first_of_the_eight_colours():
    chart = charts.by_name("Charges", {f"C{n}": [Decimal(1)] for n in range(9)}, ["A"])
    twice = Template('{% for each in "ab" %}{% include "parts/chart.html" %}{% endfor %}')
    drawn = twice.render(Context({"chart": chart}))
    assert "".join(re.findall(r"series-(\d+)", drawn)) == "012345670" * 4


def test_the_list_of_jobs_links_only_to_what_its_reader_may_open(world):
    world.load(prices(DAY, LZ=1, LZEW=1), by="settlement")
    world.load(meter(DAY, "ALPHA_G1", 1), by="entity")
    world.settle(DAY)
    registrar = world.browser("registrar")
    registrar.post("/dg-threshold/produce/", {"quarter": "2026Q4"})
    assert 'href="/postings/?q=2026Q4"' in registrar.get("/jobs/").text
    for name, count in (("settlement", 4), ("coordinator", 0), ("entity", 1)):
        reader = world.browser(name)
        links = re.findall(r'href="(/(?:files|runs)/\d+/)"', reader.get("/jobs/").text)
        assert [reader.get(link).status_code for link in links] == [200] * count


@pytest.mark.parametrize("url", ["/frequency-events/new/", "/grid-events/new/"])
def test_an_events_time_is_entered_to_the_second(world, url):
    form = world.browser("operator").get(url).context["form"]
    assert 'step="1"' in str(form["began_at"])
