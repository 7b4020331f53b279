"""Runs Tieline as its users do: real processes, a real worker and a real browser."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.installation import installed

# Chromium's own address bar is a web page, which takes a second to draw for each new context.
ADDRESS_BAR = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI"
# Chromium reads only the last such list, so this repeats what Playwright turns off.
UNSTEADY = (
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,"
    "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,OptimizationHints,"
    "ThirdPartyStoragePartitioning,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch,"
    "AvoidCorsURLLoaderRestartOnRedirect"
)
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-gpu",
    f"--disable-features={ADDRESS_BAR},InitialWebUI,{UNSTEADY}",
]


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
    """It closes with each module, because Django refuses queries while Playwright's loop runs."""
    path = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not path:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def demo(demo_home):
    """One server for all the browser tests, so each must use records of its own."""
    with installed(demo_home) as installation:
        installation.serve("--demo")
        installation.password = re.search(r"password (\S+)", installation.log.read_text())[1]
        installation.cookies = {}
        yield installation


@pytest.fixture
def sign_in(chromium, demo):
    """Opens a page as a demo role, in a time zone far from Texas. Fails on any script error."""
    contexts = []
    faults = []

    def as_role(role=None, password=None):
        contexts.append(chromium.new_context(base_url=demo.url, timezone_id="Asia/Tokyo"))
        page = contexts[-1].new_page()
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "console", lambda m: m.type == "error" and "400" not in m.text and faults.append(m.text)
        )
        page.on("request", lambda r: r.url.startswith((demo.url, "data:")) or faults.append(r.url))
        # Checking a password is slow by design, so each role signs in once.
        cookies = None if password else demo.cookies.get(role)
        page.context.add_cookies(cookies or [])
        page.goto("/")
        if role and not cookies:
            page.get_by_label("Email").fill(role if "@" in role else f"{role}@demo.example")
            page.get_by_label("Password").fill(password or demo.password)
            page.get_by_role("button", name="Sign in").click()
            if not password:
                page.locator("#site-search").wait_for(state="attached")
                demo.cookies[role] = page.context.cookies()
        return page

    yield as_role
    for context in contexts:
        context.close()
    assert faults == []
