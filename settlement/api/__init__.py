"""The REST routes of settlement, with their serializers."""
