"""Available capacity, and what is left of it after forecast Demand (3.2.3(1)(i), (j))."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core import market_time
from core.rulebook.catalog import IRR_OUTPUT_PERCENT, NPRR1010, NPRR1048
from core.rulebook.services import Rulebook
from metering.packing.codec import GAP
from metering.rules.determinants import COP, ON_LINE, status_codes
from metering.selectors import hourly
from outages.models import Outage
from outages.selectors import tie_flows
from outages.selectors.fleet import PLACES, Fleet

DRUC_DONE = time(14, 30)


def end_of_committed_days(now: datetime) -> datetime:
    """The end of day one, or of day two once the Day-Ahead RUC has run."""
    today = market_time.operating_day(now)
    if now >= market_time.at(today, DRUC_DONE):
        return market_time.day_end(market_time.add_days(today, 1))
    return market_time.day_end(today)


class _Cop(NamedTuple):
    """What the COPs say, by Resource and hour."""

    status: NDArray[np.int64]
    hsl: NDArray[np.int64]


class Adequacy:
    """The fleet's available capacity and margin over consecutive hours, in scaled MW.

    `leaving_out` is the id of an Outage to be treated as absent.
    """

    def __init__(
        self, hours: Sequence[datetime], *, now: datetime, leaving_out: int | None = None
    ) -> None:
        self.hours = hours
        self.now = now
        self.fleet = Fleet(hours)
        self.out, self.is_new = self.fleet.outages(
            now=now, among=Outage.objects.exclude(pk=leaving_out or 0)
        )
        self.book = Rulebook()
        self.rules = self.book.on(market_time.operating_day(now))
        self.demand = hourly.forecast_demand(hours)

    def cop(self, *fields: str) -> NDArray[np.int64]:
        """Fields by Resources by hours, with GAP where there is no COP."""
        values = np.full((len(fields), *self.fleet.hsl.shape), GAP)
        for resource, found in hourly.read(COP, self.hours, "resource", fields).items():
            if resource in self.fleet.line:
                values[:, self.fleet.line[resource]] = found
        return values

    @cached_property
    def _plan(self) -> _Cop:
        return _Cop(*self.cop("status", "hsl"))

    @property
    def has_cop(self) -> NDArray[np.bool_]:
        return self._plan.status != GAP

    @property
    def hours_with_cop(self) -> NDArray[np.bool_]:
        return np.asarray(self.has_cop.any(axis=0))

    def has_status(self, *statuses: str) -> NDArray[np.bool_]:
        return np.isin(self._plan.status, status_codes(*statuses))

    def planned(self, *statuses: str) -> NDArray[np.int64]:
        """Each Resource's HSL in its COP, while it has one of these statuses."""
        return np.where(self.has_status(*statuses), np.maximum(self._plan.hsl, 0), 0)

    def startable(self, *statuses: str) -> NDArray[np.int64]:
        """Off-Line capacity, in the hours that a start ordered now would be in time for.

        The hours that are over stand as their COP had them.
        """
        ahead = np.array([(hour - self.now).total_seconds() for hour in self.hours])
        is_in_time = self.fleet.start_up_seconds <= np.maximum(ahead, 0)
        return self.planned(*statuses) * (is_in_time | (ahead <= -3600))

    def _tie_intervals(self, names: Sequence[str]) -> Iterator[tuple[slice, NDArray[np.int64]]]:
        """For each schedule and day, its place among the hours, and four intervals for each."""
        spans = dict(hourly.by_day(self.hours))
        for flow in tie_flows.flows(names, min(spans), max(spans)):
            span = spans[flow.day]
            first = market_time.second_of(self.hours[span.start], flow.day) // 3600
            yield span, flow.mw.reshape(-1, 4)[first : first + span.stop - span.start]

    def tie_schedules(self, determinant: str) -> NDArray[np.int64]:
        """The average MW of each hour's four intervals, over all DC Ties."""
        total = np.zeros(len(self.hours), np.int64)
        for span, intervals in self._tie_intervals([determinant]):
            total[span] += np.where(intervals == GAP, 0, intervals).sum(axis=1)
        return total // 4

    @cached_property
    def tie_exports(self) -> NDArray[np.int64]:
        return np.sum([self.tie_schedules(name) for name in tie_flows.EXPORTS], axis=0)

    @property
    def has_tie_gap(self) -> NDArray[np.bool_]:
        """The hours in which a stored DC Tie Schedule lacks an interval."""
        found = np.zeros(len(self.hours), bool)
        for span, intervals in self._tie_intervals([*tie_flows.IMPORTS, *tie_flows.EXPORTS]):
            found[span] |= (intervals == GAP).any(axis=1)
        return found

    @cached_property
    def is_co_optimized(self) -> NDArray[np.bool_]:
        """The hours in which the revised text's statuses apply: ONL, and no OFFNS."""
        found = np.zeros(len(self.hours), bool)
        for day, span in hourly.by_day(self.hours):
            found[span] = all(self.book.setting(rule, day).value for rule in (NPRR1010, NPRR1048))
        return found

    @property
    def off_line(self) -> NDArray[np.int64]:
        """Each Resource's Off-Line capacity that can be started for the hour (3.2.3(1)(e))."""
        return self.startable("OFF") + np.where(self.is_co_optimized, 0, self.startable("OFFNS"))

    @property
    def from_cop(self) -> NDArray[np.int64]:
        """What each Resource's COP makes available: On-Line, or Off-Line and able to start."""
        return self.planned(*ON_LINE) + self.off_line

    @cached_property
    def is_committed(self) -> NDArray[np.bool_]:
        end = end_of_committed_days(self.now)
        return np.array([hour < end for hour in self.hours])

    @cached_property
    def contributions(self) -> NDArray[np.int64]:
        """Each Resource's available capacity. With no COP, its registration speaks for it."""
        fleet = self.fleet
        left = np.maximum(fleet.hsl - self.out, 0)
        from_cop = self.from_cop
        # An IRR's COP carries its forecast output.
        irr = np.where(self.has_cop, np.minimum(from_cop, left), self._irr_share(left))
        other = np.where(self.has_cop & self.is_committed, from_cop, left)
        return np.where(fleet.is_irr, irr, other) * fleet.in_reserves

    @cached_property
    def available(self) -> NDArray[np.int64]:
        return self.contributions.sum(axis=0) - np.where(self.is_committed, self.tie_exports, 0)

    @property
    def has_forecast(self) -> NDArray[np.bool_]:
        return self.demand != GAP

    @property
    def margin(self) -> NDArray[np.int64]:
        """Available capacity less Demand. It is meaningful only where there is a forecast."""
        return self.available - np.where(self.has_forecast, self.demand, 0)

    def cost_of(self, resource_id: int | None, available_mw: Decimal) -> NDArray[np.int64]:
        """What an Outage of the Resource would take from the available capacity in each hour."""
        if resource_id not in self.fleet.line:
            return np.zeros(len(self.hours), np.int64)
        line = self.fleet.line[resource_id]
        ceiling = np.full(len(self.hours), int(available_mw.scaleb(PLACES)))
        ceiling = np.where(
            self.fleet.is_irr[line] & ~self.has_cop[line], self._irr_share(ceiling), ceiling
        )
        return np.maximum(self.contributions[line] - ceiling, 0)

    def _irr_share(self, units: NDArray[np.int64]) -> NDArray[np.int64]:
        return units * int(self.rules.value(IRR_OUTPUT_PERCENT)) // 100
