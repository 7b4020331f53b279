from django.apps import AppConfig


class DayAheadConfig(AppConfig):
    name = "day_ahead"
