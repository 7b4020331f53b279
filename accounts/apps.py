from django.apps import AppConfig

from core import apps


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from accounts.services.organisations import seed

        apps.seed_after_migrating(self, seed)
