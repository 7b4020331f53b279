"""The reads and computed figures of the Outage Scheduler."""
