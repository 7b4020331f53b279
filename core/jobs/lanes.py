"""Which queue a job goes to, how long it may run, and how the urgent worker is shared.

Each kind of urgent job belongs to a lane, which may fill only so many of a worker's processes.
So a slow mail server holds up only mail, and some processes are always left for the timers.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings

from core import locks

# Celery's default queue, which every job of the first release went to.
BULK_QUEUE = "celery"
URGENT_QUEUE = "urgent"
TIMER_PROCESSES = 2


@dataclass(frozen=True)
class Lane:
    """Kinds of urgent job that wait for the same thing."""

    name: str
    kinds: tuple[str, ...]
    processes: int
    time_limit: timedelta = timedelta.max


def all_lanes() -> list[Lane]:
    return [Lane(name, **fields) for name, fields in settings.JOB_LANES.items()]


def lane_of(kind: str) -> Lane | None:
    return next((lane for lane in all_lanes() if kind in lane.kinds), None)


def queue_of(kind: str) -> str:
    return URGENT_QUEUE if lane_of(kind) else BULK_QUEUE


def time_limit_of(kind: str) -> timedelta:
    if lane := lane_of(kind):
        return min(lane.time_limit, settings.JOB_TIME_LIMIT)
    return settings.JOB_TIME_LIMIT


def urgent_processes() -> int:
    return TIMER_PROCESSES + sum(lane.processes for lane in all_lanes())


@contextmanager
def place_in(lane: Lane, *, worker: str) -> Iterator[bool]:
    """Hold one of the lane's places on this worker. Yields whether any was free."""
    for number in range(lane.processes):
        with locks.held(f"lane {lane.name} {number} {worker}", wait=False) as is_ours:
            if is_ours:
                yield True
                return
    yield False
