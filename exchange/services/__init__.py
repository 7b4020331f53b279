"""Every write of the exchange, with a module for each topic."""
