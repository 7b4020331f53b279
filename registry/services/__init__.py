"""Every write of the registry, with a module for each topic."""
