"""The reads and computed figures of the registry."""
