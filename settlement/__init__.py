"""Charges, the runs that compute them, and the statements that publish them."""

from core import moved

moved.keep_old_names(__name__)
