"""The gunicorn worker, which keeps slow clients away from Django's threads."""
