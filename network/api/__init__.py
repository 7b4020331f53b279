"""The REST routes of the network model, with their serializers."""
