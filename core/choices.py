"""Enumerations with labels, free of Django so that rules can use them."""

from enum import StrEnum
from typing import Self


class Choice(StrEnum):
    """A stored value with a label, which by default is the value in words."""

    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = label or value.replace("_", " ").capitalize()
        return member

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return [(member.value, member.label) for member in cls]
