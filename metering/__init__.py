"""Stored interval data (meters, prices, SCED runs and COPs) and the files that bring it."""

from core import moved

moved.keep_old_names(__name__)
