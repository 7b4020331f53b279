"""The reads and computed figures of metering."""
