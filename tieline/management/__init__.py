"""Tieline's command line, as Django's management commands."""
