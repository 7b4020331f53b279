"""Outages of one unit of a Combined Cycle Train."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from core import market_time
from outages.models import Outage, OutageRequest
from outages.rules.spans import Span, available_at
from outages.rules.trains import available_without
from registry.models import Registration
from registry.selectors.versions import Timeline


def unit_names(train: Registration) -> list[str]:
    return [each["unit"] for each in train.units]


def with_unit(values: OutageRequest, train: Registration, day: date) -> OutageRequest:
    """The values with the unit spelled as it is registered, and the MW filled in if blank."""
    name = {each.upper(): each for each in unit_names(train)}.get(values["unit"].upper())
    if name is None:
        return values.copy()
    if values.get("available_mw", 0) is None:
        return values | {"unit": name, "available_mw": _available(train, [name], day)}
    return values | {"unit": name}


def check_unit(values: OutageRequest, train: Registration) -> str:
    """What is wrong with the unit that a request names, if anything."""
    names = unit_names(train)
    if not values.get("unit") or values["unit"] in names:
        return ""
    if not names:
        return f"{train} is not registered as a Combined Cycle Train."
    return f"The units of {train} are {', '.join(names)}."


def mw_without_unit(outage: Outage, train: Registration) -> Decimal | None:
    return _available(train, [outage.unit], outage.first_day) if outage.unit else None


def combined(
    outages: Iterable[tuple[Outage, Sequence[Span]]], timeline: Timeline | None = None
) -> Iterator[tuple[Outage, Span]]:
    """Where two units of a train are out at once, what it can give without both.

    Each span comes with one of the Outages that cause it.
    """
    by_train: dict[str, list[tuple[Outage, Sequence[Span]]]] = defaultdict(list)
    for outage, spans in outages:
        if outage.unit:
            by_train[outage.equipment].append((outage, spans))
    if not by_train:
        return
    timeline = timeline or Timeline(by_train)
    for code, of_train in by_train.items():
        edges = {edge for _, spans in of_train for each in spans for edge in (each.start, each.end)}
        for start, end in pairwise(sorted(edges)):
            out = [outage for outage, spans in of_train if available_at(spans, start) is not None]
            units = {outage.unit for outage in out}
            day = market_time.operating_day(start)
            if len(units) > 1 and (train := timeline.on(code, day)):
                yield out[-1], Span(start, end, _available(train, units, day))


def _available(train: Registration, out: Collection[str], day: date) -> Decimal:
    return available_without(
        out, units=train.units, configurations=train.configurations, hsl_mw=train.seasonal_hsl(day)
    )
