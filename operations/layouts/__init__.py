"""The files that operations loads."""

from operations.layouts.telemetry import PARSERS, PILES, PLACING, TELEMETRY, load_telemetry, switch

__all__ = ["PARSERS", "PILES", "PLACING", "TELEMETRY", "load_telemetry", "switch"]
