"""The columns that the files of bids and of awards share."""

from collections.abc import Callable
from typing import Any

from core.choices import Choice
from core.tables import cells
from core.tables.layout import Column
from core.tables.numbers import Number
from day_ahead.rules.terms import MAX_MW, Service
from metering.layouts.columns import REPEATED_HOUR, ercot_name

# More places than are allowed, so that too many are refused and not rounded.
PLACES_READ = 6


def choice(kind: type[Choice]) -> Callable[[str], str]:
    """Reads a choice by its stored value or by its label."""
    labels = {each.label: each.value for each in kind}
    return cells.one_of({each.value: each.value for each in kind} | labels)


HOUR = [
    Column("operating_day", cells.day, ["operating_day", "Delivery Date"]),
    Column("hour_ending", cells.whole(1, 24), ["hour_ending", "Delivery Hour"]),
    Column("repeated_hour", cells.flag, ["repeated_hour", *REPEATED_HOUR], optional=True),
]
PLACE = [
    Column("settlement_point", ercot_name, ["settlement_point", "source"], optional=True),
    Column("sink", ercot_name, optional=True),
    Column("resource", ercot_name, optional=True),
    Column("service", choice(Service), optional=True),
]
MW = Number(PLACES_READ, -MAX_MW, MAX_MW)


def given(values: dict[str, Any], *names: str) -> dict[str, Any]:
    """The named cells that are not blank."""
    return {name: values[name] for name in names if values.get(name) is not None}


def hour_and_place(values: dict[str, Any]) -> dict[str, Any]:
    return given(values, *(column.name for column in (*HOUR, *PLACE)))
