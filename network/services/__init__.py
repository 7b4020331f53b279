"""Every write of the network model, with a module for each topic."""
