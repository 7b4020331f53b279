"""The files that the Outage Scheduler can load."""
