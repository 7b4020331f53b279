"""What is known about a Resource at the moment that it is instructed."""

from datetime import datetime, timedelta
from decimal import Decimal
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from django.db.models import Q

from core import market_time
from metering.packing.codec import GAP
from metering.rules.determinants import COP, STATUSES
from metering.selectors.snapshot import Snapshot
from operations.models import GridEvent
from operations.models.events import EMERGENCIES
from operations.rules.dispatch import Situation
from operations.selectors.telemetry_checks import STATUS_HOLDS
from operations.telemetry import store
from operations.telemetry.base_points import base_points
from outages.models import Outage
from outages.rules.terms import COUNTED, Status
from registry.models import Registration

POINTS = ("status", "lsl", "hsl")


class Sample(NamedTuple):
    """One value of a point, with its time."""

    at: datetime
    value: float


def situation_of(version: Registration, at: datetime) -> Situation:
    """What is known of the Resource at that time.

    Each point is the newest of its telemetry and SCED runs, that day or the day before.
    Once that is over an hour old, the COP for the hour speaks instead.
    """
    sources = (_telemetered(version, at), _in_sced(version, at), _in_cop(version, at))
    known = {}
    for point in POINTS:
        if samples := [source[point] for source in sources if point in source]:
            known[point] = max(samples, key=lambda sample: sample.at).value
    declared = GridEvent.objects.counted_during(at, at + timedelta(microseconds=1))
    outage, available_mw = _deepest_outage(version, at)
    return Situation(
        unit=version,
        status=STATUSES[int(known["status"])] if "status" in known else None,
        lsl_mw=store.figure(known.get("lsl", np.nan), 6),
        is_emergency=declared.filter(kind__in=EMERGENCIES).exists(),
        hsl_mw=store.figure(known.get("hsl", np.nan), 6),
        outage=outage,
        available_mw=available_mw,
    )


def _deepest_outage(version: Registration, at: datetime) -> tuple[str, Decimal | None]:
    """The Outage that leaves the Resource the fewest MW at that time, and those MW."""
    outages = Outage.objects.filter(
        Q(ends_at__gt=at) | Q(status=Status.ACTIVE),
        resource=version.resource_id,
        status__in=COUNTED,
        starts_at__lte=at,
    )
    found = []
    for outage in outages:
        is_open_ended = outage.status == Status.ACTIVE and not outage.presumed_end
        for span in outage.spans(at + timedelta(seconds=1) if is_open_ended else None):
            if span.start <= at < span.end:
                found.append((str(outage), span.available_mw))
    return min(found, key=itemgetter(1), default=("", None))


def _value(point: str, stored: int) -> float:
    return float(stored) if point == "status" else stored / store.MICRO


def _telemetered(version: Registration, at: datetime) -> dict[str, Sample]:
    assert version.resource_id
    start = market_time.day_start(market_time.add_days(market_time.operating_day(at), -1))
    span = store.Span(start, int((at - start).total_seconds()) + 1)
    found = {}
    for point, series in span.points(version.resource_id, POINTS).items():
        if len(seconds := np.flatnonzero(~np.isnan(series))):
            last = int(seconds[-1])
            found[point] = Sample(start + timedelta(seconds=last), float(series[last]))
    return found


def _in_sced(version: Registration, at: datetime) -> dict[str, Sample]:
    today = market_time.operating_day(at)
    found = {}
    for day in (market_time.add_days(today, -1), today):
        runs = base_points(day, [version.code])[version.code]
        has_run = runs.seconds <= market_time.second_of(at, day)
        for point in POINTS:
            if len(places := np.flatnonzero(has_run & (runs.units(point) != GAP))):
                last = places[-1]
                ran_at = market_time.day_start(day) + timedelta(seconds=int(runs.seconds[last]))
                found[point] = Sample(ran_at, _value(point, runs.units(point)[last]))
    return found


def _in_cop(version: Registration, at: datetime) -> dict[str, Sample]:
    """The plan for the hour, dated so that any sample of the last hour outranks it."""
    day = market_time.operating_day(at)
    hour = market_time.second_of(at, day) // 3600
    found = {}
    for reading in Snapshot.now().read([COP.name], day, subjects=[version.code]):
        plan = dict(zip(COP.fields, reading.units.reshape(len(COP.fields), -1), strict=True))
        for point in POINTS:
            if plan[point][hour] != GAP:
                dated = at - timedelta(seconds=STATUS_HOLDS)
                found[point] = Sample(dated, _value(point, plan[point][hour]))
    return found
