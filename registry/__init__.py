"""Resource Entities and their Resources, Private Use Networks, and DG sites."""

from core import moved

moved.keep_old_names(__name__)
