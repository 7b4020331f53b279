"""The reports that ERCOT posts, and those that span several apps."""

from core import moved

moved.keep_old_names(__name__)
