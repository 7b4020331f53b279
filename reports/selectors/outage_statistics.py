"""How a month's Planned Outages compare with the actual ones (3.1.3.2(2))."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Case, Q, When

from core import market_time
from core.tables.data import DataTable
from outages.models import Outage
from outages.rules.spans import Span, clipped, lowest
from outages.rules.terms import COUNTED, UNFORESEEN, Status, Type
from outages.selectors import trains
from registry.rules.terms import Fuel
from registry.selectors.versions import Timeline
from reports.selectors.definition import MONTH, Report, Result

# An Opportunity Outage is planned work that starts early.
PLANNED = (Type.PLANNED, Type.OPPORTUNITY)
COUNTS = ["Planned", "Started", "Back early", "Back late", "Maintenance", "Forced"]
ENERGY = ["Planned, MWh", "Taken, MWh", "Unplanned, MWh"]


def produce(month: date, *, user: Any, now: datetime) -> Result:
    start = market_time.day_start(month)
    end = market_time.day_end(market_time.month_end(month))
    outages = Outage.objects.filter(status__in=COUNTED, resource__isnull=False).annotate(
        counts_from=Case(When(type__in=PLANNED, then="planned_start"), default="actual_start")
    )
    found = list(outages.filter(counts_from__gte=start, counts_from__lt=end))
    # One that started before its planned start reaches back into the month before.
    reach = min([start, *(each.starts_at for each in found)])
    earlier = outages.filter(
        Q(ends_at__gt=reach) | Q(planned_end__gt=reach) | Q(status=Status.ACTIVE),
        counts_from__lt=start,
        resource__in={each.resource_id for each in found},
    )
    earlier_of = _by_resource(earlier)
    timeline = Timeline(outage.equipment for outage in found)
    extensions = Outage.objects.filter(follows__in=found, status__in=COUNTED, type__in=UNFORESEEN)
    extended = set(extensions.values_list("follows", flat=True))
    totals: dict[str, dict[str, Any]] = defaultdict(lambda: defaultdict(int))
    for code, own in _by_resource(found).items():
        if not (version := timeline.on(code, max(each.first_day for each in own))):
            continue
        # Hours that an earlier month's Outage also covers were counted in that month.
        together = _energies([*own, *earlier_of[code]], timeline, now)
        counted = _energies(earlier_of[code], timeline, now)
        energies = {name: together[name] - counted[name] for name in ENERGY}
        energies["Unplanned, MWh"] = max(energies["Unplanned, MWh"], Decimal(0))
        tallies: list[dict[str, Any]] = [
            _tally(each, is_extended=each.pk in extended, now=now) for each in own
        ]
        for tally in (energies, *tallies):
            for name, amount in tally.items():
                totals[Fuel(version.fuel).label][name] += amount
                totals["All"][name] += amount
    rows = [
        [
            group,
            *(totals[group][name] for name in COUNTS),
            *(round(Decimal(totals[group][name]), 1) for name in ENERGY),
        ]
        for group in sorted(totals, key=lambda group: (group == "All", group))
    ]
    note = (
        "An Outage belongs to the month of its start, and counts whole. Where a Resource's Outages "
        "overlap, their MW count once, and as planned work first. "
        "An Outage that was extended is back late."
    )
    return Result(
        [DataTable("Planned and actual Outages by fuel", ["Fuel", *COUNTS, *ENERGY], rows)], [note]
    )


def _by_resource(outages: Iterable[Outage]) -> dict[str, list[Outage]]:
    found = defaultdict(list)
    for outage in outages:
        found[outage.equipment].append(outage)
    return found


def _end_as_planned(outage: Outage) -> datetime:
    """The planned end as it stood at the start. A later revision does not rewrite the plan."""
    return outage.end_as_planned or outage.planned_end


def _tally(outage: Outage, *, is_extended: bool, now: datetime) -> Counter[str]:
    """One for each column of `COUNTS` that the Outage counts in."""
    if outage.type not in PLANNED:
        return Counter(["Forced" if outage.type in UNFORESEEN else "Maintenance"])
    columns = ["Planned"]
    back = outage.actual_end or now
    if outage.actual_start:
        columns.append("Started")
    if outage.actual_end and back < _end_as_planned(outage):
        columns.append("Back early")
    if outage.actual_start and (is_extended or back > _end_as_planned(outage)):
        columns.append("Back late")
    return Counter(columns)


def _energies(outages: list[Outage], timeline: Timeline, now: datetime) -> dict[str, Decimal]:
    """The MWh of one Resource's Outages."""
    planned = [
        (each, [Span(each.planned_start, _end_as_planned(each), each.available_at(each.starts_at))])
        for each in outages
        if each.type in PLANNED and each.planned_start
    ]
    actual = [(each, _actual_spans(each, timeline, now)) for each in outages if each.actual_start]
    taken = _energy([(each, spans) for each, spans in actual if each.type in PLANNED], timeline)
    return {
        "Planned, MWh": _energy(planned, timeline),
        "Taken, MWh": taken,
        "Unplanned, MWh": _energy(actual, timeline) - taken,
    }


def _actual_spans(outage: Outage, timeline: Timeline, now: datetime) -> list[Span]:
    """The spans as they ran. A reported row's MW are restated against the registered HSL."""
    spans = outage.spans(outage.actual_end or min(outage.presumed_end or now, now))
    version = timeline.on(outage.equipment, outage.first_day)
    if outage.reported_hsl_mw is None or version is None:
        return spans
    hsl_mw = version.seasonal_hsl(outage.first_day)
    return [
        replace(each, available_mw=hsl_mw - outage.mw_out(each.available_mw, hsl_mw=hsl_mw))
        for each in spans
    ]


def _energy(outages: list[tuple[Outage, list[Span]]], timeline: Timeline) -> Decimal:
    """The MWh that one Resource's Outages take, with overlaps counted once."""
    every = [span for _, spans in outages for span in spans]
    every += [span for _, span in trains.combined(outages)]
    mw_seconds = Decimal(0)
    for span in lowest(every):
        any_outage, _ = outages[0]
        first = market_time.operating_day(span.start)
        for day in market_time.days(first, market_time.operating_day(span.end)):
            version = timeline.on(any_outage.equipment, day)
            hsl_mw = version.seasonal_hsl(day) if version else Decimal(0)
            for part in clipped([span], market_time.day_start(day), market_time.day_end(day)):
                out_mw = max(hsl_mw - part.available_mw, Decimal(0))
                mw_seconds += out_mw * int((part.end - part.start).total_seconds())
    return mw_seconds / 3600


REPORT = Report(
    "outage-statistics",
    "Planned against actual Outages",
    "3.1.3.2(2)",
    "How a month's Planned Outages of Resources compare with what happened (3.1.3.2(2)).",
    [MONTH],
    produce,
)
