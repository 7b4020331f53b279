"""Follows the tutorial and retakes the manual's pictures: `pytest tests/docs/screenshots.py`."""

import json
import re
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect

from tests.system.browsing import fill, local, menu, press
from tests.system.conftest import chromium, demo, sign_in

__all__ = ["chromium", "demo", "sign_in"]
ROOT = Path(__file__).parents[2]


def picture(page, name, height=720):
    page.set_viewport_size({"width": 1280, "height": height})
    page.wait_for_load_state("networkidle")
    page.evaluate("document.activeElement.blur(); scrollTo({top: 0, behavior: 'instant'})")
    page.screenshot(path=ROOT / f"docs/images/{name}.png")


def test_the_tutorial_works_as_written(sign_in, demo):
    entity = sign_in("entity")
    picture(entity, "home")
    press(entity, "Register a Resource")
    fill(entity, code="FIRST_G1", kind="Generation Resource", fuel="Gas", capacity_mw="120")
    fill(entity, qse="Pegasus Scheduling (demo)", load_zone="LZ_NORTH")
    expect(entity.locator("#obligations")).to_contain_text("3.1")
    picture(entity, "registration")
    press(entity, "Submit for review")

    registrar = sign_in("registrar")
    menu(registrar, "Registration requests")
    for name in ("FIRST_G1", "Approve", "Approve"):
        press(registrar, name)
    expect(registrar.locator("h1 .status")).to_have_text("Approved")

    entity.goto("/")
    press(entity, "Submit an Outage")
    fill(entity, resource="FIRST_G1", planned_start=local(5), planned_end=local(6))
    fill(entity, nature_of_work="Other (OT)")
    expect(entity.locator("#check")).to_contain_text("It will wait for a coordinator")
    picture(entity, "outage-form")
    press(entity, "Submit")
    expect(entity.locator("h1 .status")).to_be_visible()
    number = entity.url.split("/")[-2]

    coordinator = sign_in("coordinator")
    menu(coordinator, "Queue")
    expect(coordinator.locator("tbody")).not_to_contain_text("Being studied", timeout=120_000)
    picture(coordinator, "queue")
    for name in (number, "Approve", "Approve"):
        press(coordinator, name)
    menu(coordinator, "Timeline")
    picture(coordinator, "timeline")

    qse = sign_in("qse")
    menu(qse, "Statements")
    qse.locator("main tbody a").first.click()
    qse.get_by_role("link", name=re.compile("^BPDAMT")).first.click()
    qse.get_by_role("link", name=re.compile(r"^\$(?!0\.00)")).first.click()
    expect(qse.locator(".formula").first).to_be_visible()
    picture(qse, "explanation", height=860)

    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    script = "".join(blocks[1:]).replace("http://127.0.0.1:8000", demo.url)
    script = script.replace(". .venv/bin/activate", f"PATH={Path(sys.executable).parent}:$PATH")
    printed = subprocess.check_output(
        ["sh", "-ec", script], cwd=ROOT, env=demo.environment, text=True
    )
    assert printed.count(",QPECAN,RTEIAMT,") == 8
    [outage] = json.loads(printed.splitlines()[-1])["results"]
    assert outage["status"] == "approved"
