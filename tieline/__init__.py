"""Wires the apps together: settings, URLs, Celery, the command line and the demo market."""

from core import moved

moved.keep_old_names(__name__)
