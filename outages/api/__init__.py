"""The REST routes of the Outage Scheduler, with their serializers."""
