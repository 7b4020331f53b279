"""The rules of metering, as pure functions."""
