"""Sends tasks to the broker. Whatever is not sent, the sweep or beat makes up for."""

import logging
import time
from typing import TYPE_CHECKING

from celery import current_app
from kombu.exceptions import KombuError
from redis import RedisError

if TYPE_CHECKING:
    from celery.canvas import Signature

logger = logging.getLogger(__name__)

SLOW_SECONDS = 1
REST_SECONDS = 5
_resting_until = 0.0


def is_up() -> bool:
    return _try_to_send([])


def send(calls: list["Signature[None]"]) -> bool:
    """Whether they were sent.

    A frozen broker is left alone for a while, so a write that adds many jobs waits only once.
    """
    global _resting_until
    start = time.monotonic()
    if start < _resting_until:
        return False
    was_sent = _try_to_send(calls)
    if not was_sent and time.monotonic() - start > SLOW_SECONDS:
        _resting_until = time.monotonic() + REST_SECONDS
    return was_sent


def _try_to_send(calls: list["Signature[None]"]) -> bool:
    try:
        with current_app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            for call in calls:
                current_app.send_task(
                    call["task"], call.args, connection=connection, retry=False, **call.options
                )
    except (KombuError, RedisError, OSError) as error:
        logger.info("The broker is unreachable (%s).", error)
        return False
    return True
