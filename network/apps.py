"""Django's configuration of the network model's app."""

from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "network"
