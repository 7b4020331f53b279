"""Wires the apps together: settings, URLs, Celery, the command line and the demo market."""
