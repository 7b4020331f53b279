from django.apps import AppConfig

from core import apps


class OutagesConfig(AppConfig):
    name = "outages"

    def ready(self) -> None:
        from outages.natures import seed

        apps.seed_after_migrating(self, seed)
