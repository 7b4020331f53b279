"""Runs Tieline as its users do: real processes, a real worker and a real browser."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.installation import installed


@pytest.fixture
def new_tieline():
    """One that has never been started."""
    with installed() as installation:
        yield installation


@pytest.fixture
def tieline(migrated_home):
    with installed(migrated_home) as installation:
        yield installation


@pytest.fixture(scope="module")
def module_tieline(migrated_home):
    with installed(migrated_home) as installation:
        yield installation


@pytest.fixture(scope="module")
def chromium():
    path = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not path:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def demo(chromium, demo_home):
    with installed(demo_home) as installation:
        installation.serve("--demo")
        installation.password = re.search(r"password (\S+)", installation.log.read_text())[1]
        yield installation


@pytest.fixture
def sign_in(chromium, demo):
    """Opens a page as a demo role, in a time zone far from Texas. Fails on any script error."""
    contexts, faults = [], []

    def as_role(role=None, password=None):
        contexts.append(chromium.new_context(base_url=demo.url, timezone_id="Asia/Tokyo"))
        page = contexts[-1].new_page()
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "console", lambda m: m.type == "error" and "400" not in m.text and faults.append(m.text)
        )
        page.on("request", lambda r: r.url.startswith((demo.url, "data:")) or faults.append(r.url))
        page.goto("/")
        if role:
            page.get_by_label("Email").fill(role if "@" in role else f"{role}@demo.example")
            page.get_by_label("Password").fill(password or demo.password)
            page.get_by_role("button", name="Sign in").click()
        return page

    yield as_role
    for context in contexts:
        context.close()
    assert faults == []
