from django.apps import AppConfig

from core import apps


class RegistryConfig(AppConfig):
    name = "registry"

    def ready(self) -> None:
        from registry.services.points import seed

        apps.seed_after_migrating(self, seed)
