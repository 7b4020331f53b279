"""Telemetry, Dispatch Instructions, grid events and performance scores."""

from core import moved

moved.keep_old_names(__name__)
