"""The REST routes of operations, with their serializers."""
