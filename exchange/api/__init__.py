"""The REST routes of the exchange, with their serializers."""
