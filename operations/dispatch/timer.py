"""Calls for a round of the schedules as an instruction's minute ends, sooner than beat would."""

import logging
from datetime import datetime, timedelta

from celery import current_app
from kombu.exceptions import KombuError
from redis import RedisError

logger = logging.getLogger(__name__)
# An instruction is late only after its minute, and a worker's clock may be a little behind.
MARGIN = timedelta(milliseconds=500)


def run_schedules_at(moment: datetime) -> None:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            current_app.send_task(
                "core.tasks.run_schedules", eta=moment + MARGIN, connection=broker, retry=False
            )
    except (KombuError, RedisError, OSError) as error:
        logger.info("The broker is away (%s). Beat's next round will do instead.", error)
