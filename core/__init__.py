"""What every app shares: market time, the rulebook, jobs, files, history, pages and the API."""

from core import moved

moved.keep_old_names(__name__)
