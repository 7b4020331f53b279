"""Packs a day of one series into bytes, and back."""
