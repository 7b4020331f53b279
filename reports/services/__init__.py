"""Every write of reports, with a module for each topic."""
