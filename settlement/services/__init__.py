"""Every write of settlement, with a module for each topic."""
