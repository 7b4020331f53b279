"""Runs Tieline as its users do: as real processes, in a home of its own."""

import csv
import io
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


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
            timeout=360,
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

    def processes(self, *words):
        """The server's own descendants whose command has one of the words."""
        found = []
        for each in psutil.Process(self.server.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):  # Database backends come and go.
                command = " ".join(each.cmdline())
                if any(word in command for word in words):
                    found.append(each)
        return found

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


def survivors(processes, seconds):
    left = []
    for each in psutil.wait_procs(processes, seconds)[1]:
        with suppress(psutil.NoSuchProcess):
            if each.status() != psutil.STATUS_ZOMBIE:
                left.append(each)
    return left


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
