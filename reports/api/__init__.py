"""The REST routes of reports, with their serializers."""
