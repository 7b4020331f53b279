"""Every write of accounts, with a module for each topic."""
