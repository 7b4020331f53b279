"""The intervals that the log of grid events and the Outage Scheduler take out of scoring."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from functools import partial

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from core import market_time
from operations.models import FrequencyEvent, GridEvent
from operations.models.events import AFTER_DISTURBANCE, EXCUSING, EventKind
from operations.performance.averages import Averages, Unit
from operations.performance.scheduler import Entered, entered_for
from operations.rules import derates, response
from operations.rules.criteria import FLAG, Mask
from operations.rules.ramp import INTERVAL
from operations.telemetry import revisions, store
from registry.models import Registration
from registry.rules.terms import Kind, Service

FOR_AS_LONG_AS_IT_LASTS = EXCUSING
SECONDS_AFTER = {EventKind.RRS: 600, EventKind.NON_SPIN: 1800}
Flags = NDArray[np.int64]


def events_of(day: date) -> QuerySet[GridEvent]:
    return GridEvent.objects.counted_during(
        market_time.day_start(day) - timedelta(hours=1), market_time.day_end(day)
    ).order_by("id")


def disturbances_of(day: date) -> list[datetime]:
    """The t(0) of each confirmed FME that moved frequency by over 0.05 Hz (8.1.1.4.1(6)(a))."""
    confirmed = FrequencyEvent.objects.confirmed().filter(
        began_at__gt=market_time.day_start(day) - AFTER_DISTURBANCE,
        began_at__lt=market_time.day_end(day),
    )
    found = []
    for began_at in confirmed.values_list("began_at", flat=True):
        span = store.Span(began_at - timedelta(seconds=response.LEAD), 3 * response.LEAD)
        if response.is_disturbance(span.frequency(), response.LEAD):
            found.append(began_at)
    return found


def trips_of(day: date) -> list[tuple[int, datetime]]:
    """Each Forced Outage of a whole unit that began in the day, or in the five minutes before."""
    return [
        (resource, market_time.day_start(day) + timedelta(seconds=second))
        for resource, entered in entered_for(day).items()
        for second in entered.trips
        if second >= -INTERVAL
    ]


class Exclusions:
    """What excuses each five-minute interval of a day."""

    def __init__(self, day: date) -> None:
        self.day = day
        self.starts = np.arange(market_time.interval_count(day) * 3) * INTERVAL
        self.events = [event for event in events_of(day) if event.kind in FLAG]
        self.entered = entered_for(day)
        self.revised = revisions.intervals_of(day)
        self.ratings = {
            version.resource_id: float(version.seasonal_hsl(day))
            for version in Registration.objects.in_force(day).filter(resource__in=self.entered)
        }
        self.trips = defaultdict(list)
        for resource, at in trips_of(day):
            self.trips[resource].append(at)
        self.after_fmes = np.zeros(len(self.starts), np.int64)
        for at in disturbances_of(day):
            self.after_fmes[self.overlapping(at, at + AFTER_DISTURBANCE)] = FLAG["disturbance"]

    def overlapping(self, start: datetime, end: datetime | None) -> NDArray[np.bool_]:
        last = market_time.second_of(end or market_time.day_end(self.day), self.day)
        return (self.starts + INTERVAL > market_time.second_of(start, self.day)) & (
            self.starts < last
        )

    def of(self, averages: Averages) -> Flags:
        unit = averages.unit
        flags = self.after_fmes.copy()
        if unit.resource_id in self.entered and unit.kind != Kind.CONTROLLABLE_LOAD:
            flags |= self._of_derates(averages)
        flags[self.revised.get(unit.resource_id, [])] |= FLAG["revised"]
        for event in self.events:
            resource = event.resource_id
            # Emergency Base Points excuse the whole QSE that got them (8.1.1.4.1(6)(b)).
            if event.kind == EventKind.EMERGENCY_BASE_POINTS and event.qse_id:
                resource = None
            if resource not in (None, unit.resource_id) or event.qse_id not in (None, unit.qse_id):
                continue
            flag = FLAG[event.kind]
            if event.kind in FOR_AS_LONG_AS_IT_LASTS:
                flags[self.overlapping(event.began_at, event.counts_until)] |= flag
            elif event.kind == EventKind.DISTURBANCE:
                flags[self.overlapping(event.began_at, event.began_at + AFTER_DISTURBANCE)] |= flag
            elif event.kind in SECONDS_AFTER and unit.kind == Kind.CONTROLLABLE_LOAD:
                provides = bool(resource) | (averages.others[f"{event.kind}_responsibility"] > 0)
                for at in filter(None, (event.began_at, event.ended_at)):
                    since = self.starts - market_time.second_of(at, self.day)
                    is_soon_after = (since >= 0) & (since <= SECONDS_AFTER[EventKind(event.kind)])
                    flags[provides & is_soon_after] |= flag
        return flags

    def _of_derates(self, averages: Averages) -> Flags:
        """What its Forced Derates excuse. A late change can narrow that, and never widen it."""
        entered = self.entered[averages.unit.resource_id]
        explained = partial(
            derates.explained,
            hsl_mw=self.ratings[averages.unit.resource_id],
            expected=averages.abp + averages.ari,
            output=averages.atg,
        )
        is_held = explained(entered.forced) & explained(entered.forced_in_time)
        flags = np.zeros(len(self.starts), np.int64)
        flags[is_held] = FLAG["held_by_derate"]
        flags[is_held & ~explained(entered.forced_that_day)] |= FLAG["backdated_derate"]
        return flags

    def out_of_service(self, unit: Unit) -> Mask:
        """When a group's member is not operating, or the Outage Scheduler has it wholly out."""
        found = np.full(len(self.starts), unit.service != Service.OPERATING)
        for stretch in self.entered.get(unit.resource_id, Entered()).out:
            found |= stretch.touches(self.starts)
        return found

    def recalculated(self, qse_id: int | None) -> Flags:
        """What a recalculation under 8.1.1.4.1(7) takes from the QSE's DSR Portfolio alone."""
        flags = np.zeros(len(self.starts), np.int64)
        for event in self.events:
            if event.kind == EventKind.DSR_RECALCULATION and event.qse_id == qse_id:
                flags[self.overlapping(event.began_at, event.counts_until)] = FLAG[event.kind]
        return flags

    def after_dsr_outages(self, members: list[Averages]) -> NDArray[np.int64]:
        flags = np.zeros(len(self.starts), np.int64)
        for member in members:
            is_dsr = (member.flags & FLAG["in_portfolio"]) != 0
            for at in self.trips[member.unit.resource_id]:
                following = self.overlapping(at, at + timedelta(seconds=INTERVAL))
                if is_dsr[following | np.roll(following, -1)].any():
                    flags[following] |= FLAG["dsr_outage"]
        return flags
