"""The REST routes of core, with their serializers."""
