"""The ways in which a service refuses. Pages, the API and commands each present them."""

from collections.abc import Mapping
from dataclasses import dataclass

# The field name for a problem that belongs to no one field.
GENERAL = "non_field_errors"


class Refusal(Exception):
    """The request was not carried out, and nothing was stored."""

    @property
    def plainly(self) -> str:
        """The message, for where there are no fields to point at."""
        return str(self)


class Forbidden(Refusal):
    """The actor's role does not allow this."""


class Conflict(Refusal):
    """The record's state does not allow this."""


class Stale(Refusal):
    """The record has changed since the actor read it."""

    def __init__(self) -> None:
        super().__init__("This record has changed since you read it. Read it again first.")


class InvalidInput(Refusal):
    """Some values are wrong. `problems` has the messages by field."""

    def __init__(self, problems: Mapping[str, list[str]]) -> None:
        self.problems = dict(problems)
        super().__init__(
            "\n".join(
                message if field == GENERAL else f"{field}: {message}"
                for field, messages in problems.items()
                for message in messages
            )
        )

    @property
    def plainly(self) -> str:
        return "\n".join(message for messages in self.problems.values() for message in messages)


class Problems(dict[str, list[str]]):
    """Messages by field, gathered so that all of them are reported at once."""

    def add(self, field: str, message: str) -> None:
        self.setdefault(field, []).append(message)

    def include(self, other: Mapping[str, list[str]], *, prefix: str = "") -> None:
        for field, messages in other.items():
            self.setdefault(prefix + field, []).extend(messages)

    def raise_if_any(self) -> None:
        if self:
            raise InvalidInput(self)


@dataclass(frozen=True)
class Caution:
    """A warning about a value that is allowed but implausible. It refuses nothing."""

    field: str
    message: str


def require_reason(reason: str, message: str) -> None:
    if not reason.strip():
        raise InvalidInput({"reason": [message]})
