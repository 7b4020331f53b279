import os
import warnings

from celery import Celery
from celery.exceptions import SecurityWarning

# Containers run as root. The warning is about pickled messages, and Tieline accepts only JSON.
warnings.filterwarnings("ignore", category=SecurityWarning)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tieline.settings")

app = Celery("tieline")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["core"])
app.set_default()
