"""The files that the registry can load."""
