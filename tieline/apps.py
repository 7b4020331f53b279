"""The app that holds Tieline's commands."""

from importlib import import_module

from django.apps import AppConfig


class TielineConfig(AppConfig):
    name = "tieline"

    def ready(self) -> None:
        # Every process that publishes a job needs the configured Celery application.
        import_module("tieline.celery")
