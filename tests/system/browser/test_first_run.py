"""From an empty home to an accepted Outage, with no shell command but `tieline serve`."""

import base64
import hmac
import re
import time

import pytest
from playwright.sync_api import expect

from tests.system.browsing import fill, local, menu, press

PASSWORD = "a long new password"


def authenticator_code(secret):
    """RFC 6238."""
    digest = hmac.digest(base64.b32decode(secret), (int(time.time()) // 30).to_bytes(8), "sha1")
    return f"{(int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


@pytest.fixture
def open_link(chromium):
    """Opens a link in a browser that nobody has used. Fails on any script error."""
    contexts = []
    faults = []

    def open_new(link):
        contexts.append(chromium.new_context())
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(link)
        return page

    yield open_new
    for context in contexts:
        context.close()
    assert faults == []


def choose_password(page, button):
    expect(page.locator("[type=password]")).to_have_count(1)
    fill(page, new_password1=PASSWORD)
    press(page, button)


def set_up_two_factor(page):
    fill(page, code=authenticator_code(page.locator("#key").inner_text()))
    press(page, "Activate")
    press(page, "Continue")


def invite(page, button, name):
    press(page, button)
    fill(page, name=name, email=f"{name}@first.example")
    press(page, "Invite")
    link = page.locator("#invitation-link").inner_text()
    menu(page, "Home")
    return link


def test_from_an_empty_home_to_an_accepted_outage(new_tieline, open_link):
    new_tieline.serve()
    [setup] = re.findall(r"http\S+/setup/\S+", new_tieline.log.read_text())
    assert setup.startswith(f"{new_tieline.url}/")

    admin = open_link(setup)
    fill(admin, name="First", email="first@first.example")
    choose_password(admin, "Create account")
    set_up_two_factor(admin)
    expect(open_link(setup).locator("h1")).to_have_text("Tieline is already set up")

    invite(admin, "Invite a registrar", "registrar")
    coordinators_link = invite(admin, "Invite an Outage coordinator", "coordinator")
    press(admin, "Add a QSE")
    fill(admin, name="First Desk", code="QFIRST")
    press(admin, "Save")
    menu(admin, "Home")
    desks_link = invite(admin, "Invite its first user", "desk")

    example = admin.locator("#checklist .formula").inner_text()
    press(admin, "Upload a Resources file")
    admin.locator("main [name=file]").set_input_files(
        {"name": "resources.csv", "mimeType": "text/csv", "buffer": example.encode()}
    )
    press(admin, "Upload")
    expect(admin.locator("#live .status").first).to_have_text("Succeeded")
    menu(admin, "Home")
    expect(admin.locator("h1")).to_have_text("ERCOT")
    expect(admin.locator("#checklist")).to_have_count(0)

    desk = open_link(desks_link)
    choose_password(desk, "Save and sign in")
    press(desk, "Submit an Outage")
    fill(desk, resource="PLANT_G1", planned_start=local(100), planned_end=local(102))
    desk.locator("main [name=nature_of_work]").select_option("OV")
    fill(desk, primary_phone="512-555-0100", alternate_phone="512-555-0101")
    press(desk, "Submit")
    expect(desk.locator("h1 .status")).to_have_text("Accepted")

    coordinator = open_link(coordinators_link)
    choose_password(coordinator, "Save and sign in")
    set_up_two_factor(coordinator)
    coordinator.goto(desk.url)
    expect(coordinator.locator("h1")).to_contain_text("PLANT_G1")
    assert new_tieline.log.read_text().count(setup.partition("key=")[2]) == 1
