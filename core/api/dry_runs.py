"""Finds a request's `dry_run`, so that a write that cannot preview is never carried out for one."""

import re
from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from core.errors import InvalidInput

NAME = "dry_run"
SPELLINGS = re.compile(r"dry[-_ ]?run", re.I)


def is_asked(given: Any, *, is_served: bool) -> bool:
    """Whether a query or a body asks for a dry run. Refuses one that would not be honored."""
    if not isinstance(given, Mapping):
        return False
    names = [name for name in given if SPELLINGS.fullmatch(name) and _is_on(given, name)]
    if names and not is_served:
        raise InvalidInput({NAME: ["This address has no dry run, so nothing was done."]})
    if misspelled := [name for name in names if name != NAME]:
        raise InvalidInput({misspelled[0]: [f"Spell it {NAME}. Nothing was done."]})
    return bool(names)


def _is_on(given: Any, name: str) -> bool:
    """Anything but a plain no counts, even a name with no value."""
    values = given.getlist(name) if hasattr(given, "getlist") else [given[name]]
    return any(str(each) not in serializers.BooleanField.FALSE_VALUES for each in values)
