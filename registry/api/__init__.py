"""The REST routes of the registry, with their serializers."""
