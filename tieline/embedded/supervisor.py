"""Keeps the processes of `tieline serve` running, and stops them together."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from tieline.home import StartupError

logger = logging.getLogger(__name__)

PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 8
MAX_RESTARTS_A_MINUTE = 5


@dataclass
class Child:
    name: str
    command: Sequence[str]
    descriptors: Sequence[int] = ()
    process: subprocess.Popen[bytes] = field(init=False)
    started: list[float] = field(default_factory=list)

    def start(self) -> None:
        self.started = [
            *(at for at in self.started if at > time.monotonic() - 60),
            time.monotonic(),
        ]
        if len(self.started) > MAX_RESTARTS_A_MINUTE:
            raise StartupError(f"The {self.name} keeps stopping. Its messages are above.")
        # In a session of its own, Ctrl-C reaches only the supervisor, which stops things in order.
        self.process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            pass_fds=self.descriptors,
            start_new_session=True,
            preexec_fn=_end_with_parent,
        )

    def finish(self, deadline: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(max(0, deadline - time.monotonic()))
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


class Supervisor:
    def __init__(self) -> None:
        self.children: list[Child] = []

    def start(self, child: Child) -> None:
        child.start()
        self.children.append(child)

    def restart_the_dead(self) -> None:
        for child in self.children:
            if (code := child.process.poll()) is not None:
                logger.warning("The %s stopped with code %s. Starting it again.", child.name, code)
                child.finish(deadline=0)
                child.start()

    def stop(self) -> None:
        """A job that outlasts the grace period is cut short, and runs again at the next start."""
        deadline = time.monotonic() + GRACE_SECONDS
        for child in self.children:
            child.process.terminate()
        for child in self.children:
            child.finish(deadline)


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
