"""The intervals that the log of grid events and the Outage Scheduler take out of scoring."""

from collections import defaultdict
from datetime import date, datetime, timedelta

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from core import market_time
from operations.models import GridEvent
from operations.models.events import EventKind
from operations.performance.averages import Averages
from operations.rules.criteria import FLAG
from operations.rules.ramp import INTERVAL
from outages.models import Outage
from outages.rules.terms import COUNTED, Type
from registry.rules.terms import Kind

FOR_AS_LONG_AS_IT_LASTS = (
    EventKind.EMERGENCY_BASE_POINTS,
    EventKind.FORCED_DERATE,
    EventKind.ABNORMAL,
    EventKind.RAMP_SHARING,
)
AFTER_DISTURBANCE = timedelta(minutes=20)
SECONDS_AFTER = {EventKind.RRS: 600, EventKind.NON_SPIN: 1800}


def events_of(day: date) -> QuerySet[GridEvent]:
    return GridEvent.objects.during(
        market_time.day_start(day) - timedelta(hours=1), market_time.day_end(day)
    ).order_by("id")


def trips_of(day: date) -> list[tuple[int, datetime]]:
    span = market_time.day_start(day) - timedelta(seconds=INTERVAL), market_time.day_end(day)
    trips = Outage.objects.filter(
        type=Type.FORCED, status__in=COUNTED, starts_at__range=span, available_mw=0
    )
    return list(trips.exclude(resource=None).order_by("id").values_list("resource", "starts_at"))


class Exclusions:
    def __init__(self, day: date) -> None:
        self.day, self.starts = day, np.arange(market_time.interval_count(day) * 3) * INTERVAL
        self.events = [event for event in events_of(day) if event.kind in FLAG]
        self.trips = defaultdict(list)
        for resource, at in trips_of(day):
            self.trips[resource].append(at)

    def overlapping(self, start: datetime, end: datetime | None) -> NDArray[np.bool_]:
        last = market_time.second_of(end or market_time.day_end(self.day), self.day)
        return (self.starts + INTERVAL > market_time.second_of(start, self.day)) & (
            self.starts < last
        )

    def of(self, averages: Averages) -> NDArray[np.int64]:
        unit, flags = averages.unit, np.zeros(len(self.starts), np.int64)
        for event in self.events:
            # Emergency Base Points excuse the whole QSE that got them (8.1.1.4.1(6)(b)).
            resource = (
                None
                if event.kind == EventKind.EMERGENCY_BASE_POINTS and event.qse_id
                else event.resource_id
            )
            if resource not in (None, unit.resource_id) or event.qse_id not in (None, unit.qse_id):
                continue
            if event.kind in FOR_AS_LONG_AS_IT_LASTS:
                flags |= FLAG[event.kind] * self.overlapping(event.began_at, event.ended_at)
            elif event.kind == EventKind.DISTURBANCE:
                flags |= FLAG[event.kind] * self.overlapping(
                    event.began_at, event.began_at + AFTER_DISTURBANCE
                )
            elif unit.kind == Kind.CONTROLLABLE_LOAD:
                provides = bool(resource) | (averages.others[f"{event.kind}_responsibility"] > 0)
                for at in filter(None, (event.began_at, event.ended_at)):
                    since = self.starts - market_time.second_of(at, self.day)
                    flags |= FLAG[event.kind] * (
                        provides & (since >= 0) & (since <= SECONDS_AFTER[EventKind(event.kind)])
                    )
        return flags

    def after_dsr_outages(self, members: list[Averages]) -> NDArray[np.int64]:
        flags = np.zeros(len(self.starts), np.int64)
        for member in members:
            is_dsr = (member.flags & FLAG["in_portfolio"]) != 0
            for at in self.trips[member.unit.resource_id]:
                following = self.overlapping(at, at + timedelta(seconds=INTERVAL))
                if is_dsr[following | np.roll(following, -1)].any():
                    flags |= FLAG["dsr_outage"] * following
        return flags
