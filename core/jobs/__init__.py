"""What workers run for core."""
