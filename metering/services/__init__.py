"""Every write of metering, with a module for each topic."""
