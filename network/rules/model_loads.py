"""What a Model Load and its rollover plans must satisfy (3.10.7.2(6) and (9))."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class LoadConnection:
    name: str
    line: str
    load_zone: str


@dataclass(frozen=True)
class RolloverPlan:
    primary: str
    to_bus: int
    percent: Decimal


def connection_problems(connections: Sequence[LoadConnection], *, load_zone: str) -> Iterator[str]:
    """A Model Load is one or more connections on one line, in one Load Zone (3.10.7.2(6))."""
    if not connections:
        yield "List at least one Load connection (3.10.7.2(6))."
    names = set()
    for number, connection in enumerate(connections, 1):
        if connection.name.upper() in names:
            yield f"Row {number}, Connection: {connection.name} is listed twice."
        names.add(connection.name.upper())
        if connection.load_zone != load_zone:
            yield (
                f"Row {number}, Load Zone: A Model Load in {load_zone} cannot represent a "
                f"connection in {connection.load_zone} (3.10.7.2(6))."
            )
        if connection.line != connections[0].line:
            yield (
                f"Row {number}, Transmission line: Only connections on the same line may be "
                f"combined, and the first is on {connections[0].line} (3.10.7.2(6))."
            )


def rollover_problems(plans: Sequence[RolloverPlan], *, home_bus: int) -> Iterator[str]:
    """A plan switches Load elsewhere on the Outage of a primary element (3.10.7.2(9))."""
    moved: dict[str, Decimal] = defaultdict(Decimal)
    for number, plan in enumerate(plans, 1):
        if plan.to_bus == home_bus:
            yield f"Row {number}, To bus: The Load is already served from bus {home_bus}."
        if not plan.percent:
            yield f"Row {number}, Percent moved: Give a share above zero."
        moved[plan.primary] += plan.percent
        if moved[plan.primary] > 100:
            yield (
                f"Row {number}, Percent moved: The plans for {plan.primary} move more than "
                "100% of the Load."
            )
