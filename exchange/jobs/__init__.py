"""What workers run for the exchange."""
