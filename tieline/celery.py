import gc
import os
import warnings

from celery import Celery, signals
from celery.exceptions import SecurityWarning
from django.db import close_old_connections

# Containers run as root. The warning is about pickled messages, and Tieline accepts only JSON.
warnings.filterwarnings("ignore", category=SecurityWarning)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tieline.settings")

app = Celery("tieline")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["core"])
app.set_default()


@signals.worker_process_init.connect
def _collect_garbage_less(**kwargs: object) -> None:
    """Spares the collector a walk through all that was imported, and through each query's rows."""
    gc.freeze()
    gc.set_threshold(50_000)


@signals.task_prerun.connect
def _drop_dead_connections(**kwargs: object) -> None:
    close_old_connections()
