"""The Django app of the registry."""

from django.apps import AppConfig

from core import apps


class RegistryConfig(AppConfig):
    """The registry app, which seeds the Load Zones and DC Ties after migrating."""

    name = "registry"

    def ready(self) -> None:
        from registry.services.points import seed

        apps.seed_after_migrating(self, seed)
