"""Every write of the Outage Scheduler, with a module for each topic."""
