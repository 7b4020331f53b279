"""Tieline's settings, plus jobs that store something and then never end."""

import ctypes

from tieline.settings import *  # noqa: F403
from tieline.settings import JOB_HANDLERS

JOB_HANDLERS["stuck"] = f"{__name__}.get_stuck"


def get_stuck(job, progress):
    from django.db import connection

    from accounts.models import Organisation

    Organisation.objects.create(code=f"STUCK_{job.pk}", kinds=[])
    if job.title == "SQL":
        connection.cursor().execute("SELECT pg_sleep(3600)")
    if job.title == "C":
        # PyDLL keeps the interpreter's lock, so no Python code can run meanwhile.
        ctypes.PyDLL(None).sleep(3600)
    return "Done."
