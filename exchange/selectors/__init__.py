"""What the exchange reads, with a module for each topic."""
