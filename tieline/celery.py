"""The Celery application, and how a worker's processes start."""

import gc
import os
import warnings

from celery import Celery, signals
from celery.exceptions import SecurityWarning
from django.db import close_old_connections

from tieline import database_watch, memory

# Containers run as root. The warning is about pickled messages, and Tieline accepts only JSON.
warnings.filterwarnings("ignore", category=SecurityWarning)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tieline.settings")

app = Celery("tieline")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["core"])
app.set_default()


@signals.worker_process_init.connect
def _tune_memory(**kwargs: object) -> None:
    gc.freeze()  # Spares each full garbage collection a walk through all that was imported.
    memory.tune()


@signals.worker_init.connect
def _watch_the_database(**kwargs: object) -> None:
    database_watch.install()


@signals.task_prerun.connect
def _drop_dead_connections(**kwargs: object) -> None:
    close_old_connections()
