"""Organizations, their users and roles, API tokens and notices."""

from core import moved

moved.keep_old_names(__name__)
