"""What Chromium makes of the shared form: what is seen, and what a key or a click sends."""

import re

import pytest
from playwright.sync_api import expect

from tests.system.browsing import fill, press

REGISTER = "/registrations/new/"
NEW_RESOURCE = {"kind": "generation", "fuel": "gas", "capacity_mw": "50"}


def posts_of(page):
    """Grows with each form that the page sends, leaving out its previews."""
    sent = []

    def note(request):
        if request.method == "POST" and request.is_navigation_request():
            sent.append(request)

    page.on("request", note)
    return sent


def open_form(page, address):
    expect(page.locator("#main")).to_be_visible()
    page.goto(address)
    return page


def test_a_cells_error_is_seen_in_the_cell_and_reached_from_the_summary(sign_in):
    page = open_form(sign_in("entity"), REGISTER)
    fill(page, code="CELL_CC1", **NEW_RESOURCE, is_combined_cycle=True)
    fill(page, **{"units-unit": "GT1", "units-type": "gas", "units-mw": "-5"})
    fill(page, **{"meters-meter": "M1"})
    press(page, "Submit for review")
    summary = page.locator("#errors")
    expect(summary).to_be_in_viewport()
    expect(summary).to_contain_text(f"Fix {summary.locator('li').count()} errors")
    for name, label, message in (
        ("units-mw", "Row 1, MW", "greater than or equal to 0"),
        ("meters-type", "Row 1, Read by", "This field is required."),
    ):
        summary.get_by_role("link", name=label).click()
        cell = page.locator(f"td:has([name={name}])").first
        expect(cell.get_by_text(message)).to_be_in_viewport()
        expect(cell.locator(f"[name={name}]")).to_be_focused()


def test_a_hidden_section_is_shown_while_it_has_an_error(sign_in):
    page = open_form(sign_in("entity"), REGISTER)
    fill(page, code="HIDDEN_G1", **NEW_RESOURCE, is_combined_cycle=True, **{"units-mw": "-5"})
    page.locator("[name=units-mw]").blur()
    # As a browser with no script would send it: the section filled in, and its box cleared.
    page.locator("[name=is_combined_cycle]").evaluate("box => box.checked = false")
    press(page, "Submit for review")
    error = page.get_by_role("cell").get_by_text("greater than or equal to 0")
    expect(error).to_be_visible()
    page.wait_for_load_state()
    page.locator("[name=is_combined_cycle]").check()
    page.locator("[name=is_combined_cycle]").uncheck()
    expect(error).to_be_hidden()


def test_the_sign_in_pages_keep_enter_and_show_the_same_summary(sign_in):
    page = sign_in()
    page.get_by_label("Email").fill("nobody@demo.example")
    page.get_by_label("Password").fill("not the password")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Fix 1 error")).to_be_visible()
    page = open_form(sign_in("entity"), "/password/")
    fill(page, oldpassword="wrong", password1="short")
    press(page, "Change password")
    page.locator("#errors").get_by_role("link").first.click()
    expect(page.locator("[name=oldpassword]")).to_be_focused()
    expect(page.locator("#div_id_oldpassword .invalid-feedback")).to_be_visible()


@pytest.mark.parametrize("has_script", [True, False])
def test_enter_sends_a_form_only_from_its_button(sign_in, chromium, demo, has_script):
    operator = sign_in("operator")
    expect(operator.locator("#main")).to_be_visible()
    state = operator.context.storage_state()
    with chromium.new_context(storage_state=state, java_script_enabled=has_script) as context:
        page = context.new_page()
        page.goto(f"{demo.url}/instructions/new/")
        sent = posts_of(page)
        for name in ("target_mw", "current_state", "complete_by", "is_verbal", "action"):
            page.locator(f"[name={name}]").press("Enter")
            page.keyboard.press("Escape")
        fill(page, information="Typed last")
        page.get_by_role("button", name="Issue").press("Enter")
        expect(page.locator("#errors")).to_be_visible()
        assert ["Typed+last" in request.post_data for request in sent] == [True]


def test_a_double_click_sends_once_and_back_leaves_the_form_usable(sign_in):
    page = open_form(sign_in("operator"), "/grid-events/new/")
    fill(page, kind="eea_1", began_at="2021-02-15T01:25", description="Clicked twice")
    sent = posts_of(page)
    # Both clicks, and a look at the button, come before any reply can.
    is_disabled = page.get_by_role("button", name="Save").evaluate(
        """button => {
            button.click();
            button.click();
            return new Promise(done => setTimeout(() => done(button.disabled)));
        }"""
    )
    expect(page).to_have_url(re.compile(r"/grid-events/\d+/"))
    assert (is_disabled, len(sent)) == (True, 1)
    first = page.url
    page.go_back()
    fill(page, kind="eea_1", began_at="2021-02-16T01:25", description="Another")
    press(page, "Save")
    expect(page.locator("dd").get_by_text("Another")).to_be_visible()
    assert page.url != first


def test_a_preview_finds_the_sign_in_expired_and_nothing_typed_is_lost(sign_in, demo):
    page = open_form(sign_in("entity"), REGISTER)
    fill(page, code="KEPT_G1", **NEW_RESOURCE, **{"meters-meter": "M-77"})
    page.wait_for_load_state("networkidle")
    page.context.clear_cookies(name="sessionid")
    fill(page, fuel="coal")
    expect(page.get_by_text("Your sign-in has expired.")).to_be_in_viewport()
    expect(page.get_by_label("Password")).to_have_count(0)
    press(page, "Sign in again")
    page.get_by_label("Email").fill("entity@demo.example")
    page.get_by_label("Password").fill(demo.password)
    page.keyboard.press("Enter")
    expect(page.get_by_text("nothing was submitted")).to_be_visible()
    expect(page.locator("main [name=code]")).to_have_value("KEPT_G1")
    expect(page.locator("[name=fuel]")).to_have_value("coal")
    expect(page.locator("[name=meters-meter]").first).to_have_value("M-77")
    expect(page.locator("#errors")).to_have_count(0)


def test_the_required_mark_follows_the_choice(sign_in):
    page = open_form(sign_in("operator"), "/grid-events/new/")
    mark = page.locator("label[for=id_resource]").get_by_text("*")
    resource = page.locator("main [name=resource]")
    fill(page, kind="governor_out")
    expect(mark).to_be_visible()
    expect(resource).to_have_attribute("aria-required", "true")
    fill(page, kind="eea_1")
    expect(mark).to_be_hidden()
    expect(resource).not_to_have_attribute("aria-required", "true")
    expect(page.get_by_text("Fields marked * are required.")).to_be_visible()


def test_enter_in_the_queue_decides_nothing_and_a_refusal_keeps_the_ticks(sign_in):
    page = open_form(sign_in("coordinator"), "/outages/queue/")
    sent = posts_of(page)
    boxes = page.locator("[name=chosen]")
    waiting = boxes.count()
    boxes.first.check()
    boxes.first.press("Enter")
    page.get_by_label("Reason").fill("No: reserves are short")
    page.get_by_label("Reason").press("Enter")
    page.get_by_label("Reason").fill("")
    press(page, "Reject selected")
    expect(page.get_by_text("Nothing was decided.")).to_be_visible()
    assert [each.post_data_json["decision"] for each in sent] == ["reject"]
    expect(boxes).to_have_count(waiting)
    expect(boxes.first).to_be_checked()


def test_a_trip_is_entered_on_a_phone_without_scrolling(sign_in):
    page = sign_in("entity")
    page.set_viewport_size({"width": 360, "height": 600})
    open_form(page, "/outages/trip/")
    expect(page.get_by_role("button", name="Submit")).to_be_in_viewport(ratio=1)
    fill(page, resource="ANTLER_G2")
    press(page, "Submit")
    expect(page.locator("h1")).to_contain_text("ANTLER_G2 Active")
