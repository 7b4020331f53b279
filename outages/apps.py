"""Django's configuration of the Outage Scheduler's app."""

from django.apps import AppConfig

from core import apps


class OutagesConfig(AppConfig):
    name = "outages"

    def ready(self) -> None:
        from outages.services import natures, review
        from registry.signals import versions_changed

        apps.seed_after_migrating(self, natures.seed)
        versions_changed.connect(review.on_versions_changed)
