"""Every write of operations, with a module for each topic."""
