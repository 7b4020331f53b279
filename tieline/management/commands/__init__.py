"""A module for each subcommand of `tieline`."""
