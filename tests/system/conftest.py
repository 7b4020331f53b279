"""Runs Tieline as its users do: real processes, a real worker and a real browser."""

import csv
import fcntl
import io
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright


class Installation:
    def __init__(self, home, **environment):
        self.home = home
        outside = ("DATABASE_URL", "BROKER_URL", "DJANGO_SETTINGS_MODULE")
        self.environment = {k: v for k, v in os.environ.items() if k not in outside}
        self.environment |= {"TIELINE_HOME": str(home), **environment}
        self.command = [str(Path(sys.executable).with_name("tieline"))]
        self.server = None

    def run(self, *arguments, expect=0):
        result = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environment,
            cwd="/",
            capture_output=True,
            text=True,
            timeout=180,
        )
        assert result.returncode == expect, result.stderr
        assert "Traceback" not in result.stderr
        return result

    def report(self, *arguments):
        return list(csv.DictReader(io.StringIO(self.run("report", *arguments).stdout)))

    def serve(self, *arguments):
        self.log = self.home.parent / f"{self.home.name}.log"
        with self.log.open("w") as log:
            command = [*self.command, "serve", "--port", "0", *arguments]
            self.server = subprocess.Popen(
                command, env=self.environment, cwd="/", stdout=log, stderr=log
            )
        deadline = time.monotonic() + 180
        while not (found := re.search(r"running at (\S+)/ ", self.log.read_text())):
            assert self.server.poll() is None, self.log.read_text()
            assert time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.1)
        self.url = found[1]

    def mailed_link(self, address):
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            for file in (self.home / "mail").glob("*"):
                if found := re.search(rf"To: {address}.*?(http\S+)", file.read_text(), re.S):
                    return found[1]
            time.sleep(0.2)
        raise AssertionError(f"No mail came for {address}")

    def stop(self, how=signal.SIGTERM):
        if self.server and self.server.poll() is None:
            self.server.send_signal(how)
            return self.server.wait(60)
        return None


@contextmanager
def installed(copy_of=None):
    # A private folder, as a container's /root is: PostgreSQL's user cannot enter it.
    with tempfile.TemporaryDirectory(prefix="tieline-system-") as folder:
        installation = Installation(Path(folder) / "home")
        if copy_of:
            subprocess.run(["cp", "-a", copy_of, installation.home], check=True)
        try:
            yield installation
        finally:
            installation.stop()


@pytest.fixture(scope="session")
def migrated_home(tmp_path_factory, worker_id):
    """Made once for all of pytest's workers, since migrating is most of a first start."""
    base = tmp_path_factory.getbasetemp()
    home = (base if worker_id == "master" else base.parent) / "migrated"
    with home.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not home.exists():
            Installation(home).run(
                "report", "charges", "--from", "2021-01-01", "--to", "2021-01-01"
            )
    return home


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
def demo(chromium, module_tieline):
    module_tieline.serve("--demo")
    module_tieline.password = re.search(r"password (\S+)", module_tieline.log.read_text())[1]
    return module_tieline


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
