"""The pages of the Outage Scheduler."""
