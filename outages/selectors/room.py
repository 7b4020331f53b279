"""The room left for more Outages on each day of the next 12 months. It names no Outage."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Max

from accounts.models import User
from core import market_time
from core.choices import Choice
from outages.selectors.fleet import IN_RESERVES, megawatts
from outages.selectors.outlook import NO_LIMIT, Outlook
from registry.models import Registration
from registry.rules.terms import Service

MONTHS = 12


class RoomStatus(Choice):
    OPEN = "open"
    TIGHT = "tight"
    FULL = "full"
    UNKNOWN = "unknown", "Not known"


ROOM_STATUSES = RoomStatus.choices()


@dataclass(frozen=True)
class DayRoom:
    day: date
    # In its tightest hour. None unless Demand is known for all of its hours.
    lowest_margin_mw: Decimal | None
    reserve_mw: Decimal
    is_estimate: bool
    # None where no daily limit applies.
    limit_room_mw: Decimal | None
    size_mw: Decimal

    @property
    def room_mw(self) -> Decimal | None:
        """The margin above the reserve, or what the daily limit leaves if that is less."""
        if self.lowest_margin_mw is None:
            return None
        room_mw = self.lowest_margin_mw - self.reserve_mw
        return room_mw if self.limit_room_mw is None else min(room_mw, self.limit_room_mw)

    @property
    def status(self) -> RoomStatus:
        """Whether an Outage of `size_mw` fits. The limit alone can show that it does not."""
        at_most_mw = self.limit_room_mw if self.room_mw is None else self.room_mw
        if at_most_mw is not None and at_most_mw <= 0:
            return RoomStatus.FULL
        if at_most_mw is not None and at_most_mw < self.size_mw:
            return RoomStatus.TIGHT
        return RoomStatus.UNKNOWN if self.room_mw is None else RoomStatus.OPEN


def largest_resource_mw(user: User, *, now: datetime) -> Decimal:
    """The capacity of the largest generator that the user may see, or zero."""
    versions = Registration.objects.visible_to(user).in_force(market_time.operating_day(now))
    generators = versions.filter(kind__in=IN_RESERVES, service=Service.OPERATING)
    return generators.aggregate(mw=Max("capacity_mw"))["mw"] or Decimal(0)


def room_by_day(*, size_mw: Decimal, now: datetime) -> list[DayRoom]:
    """The room on each day, from today to the end of this month next year."""
    today = market_time.operating_day(now)
    last = market_time.month_end(market_time.add_months(today, MONTHS))
    outlook = Outlook(now, market_time.day_end(last), now=now)
    base = outlook.base
    is_limited = outlook.is_limited(now)
    is_known = base.demand.is_known
    found = []
    for n, day in enumerate(market_time.days(today, last)):
        hours = slice(max(base.day_starts[n], base.hour_number(now)), base.day_starts[n + 1])
        lowest_mw = megawatts(outlook.margin[hours].min()) if is_known[hours].all() else None
        limit_room_mw = None
        if is_limited and base.limit[n] < NO_LIMIT:
            limit_room_mw = megawatts(base.limit[n] - outlook.planned_out[n])
        found.append(
            DayRoom(
                day=day,
                lowest_margin_mw=lowest_mw,
                reserve_mw=megawatts(base.reserve[hours.start]),
                is_estimate=bool(base.demand.is_estimate[hours].any()),
                limit_room_mw=limit_room_mw,
                size_mw=size_mw,
            )
        )
    return found
