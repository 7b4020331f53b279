"""The REST routes of accounts, with their serializers."""
