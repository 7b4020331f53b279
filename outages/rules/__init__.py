"""Outage coordination (3.1) and outage capacity (3.2.3), as pure functions."""
