"""ERCOT's Outage Scheduler messages in XML."""
