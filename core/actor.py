"""The type of whoever acts, named without importing the app that defines users."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    # django-stubs resolves this to the model that AUTH_USER_MODEL names.
    from django.contrib.auth.models import _User as Actor
else:
    Actor = Any

__all__ = ["Actor"]
