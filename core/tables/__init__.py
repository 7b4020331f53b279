"""The tables on the pages of core."""
