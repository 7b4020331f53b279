"""The Outage Scheduler: requests, ERCOT's decisions on them, and the capacity that is out."""

from core import moved

moved.keep_old_names(__name__)
