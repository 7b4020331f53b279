"""ERCOT's XML messages, webhooks and calendar feeds."""

from core import moved

moved.keep_old_names(__name__)
