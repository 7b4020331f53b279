"""Totals of a day's awards (4.5.3(2))."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from day_ahead.models import Award, Bid
from day_ahead.rules.terms import OFFERS, PATHS, SERVICES, AwardKind, hour_index


class PointHour(NamedTuple):
    """A Settlement Point or a service, and an hour's place in its day."""

    hour: int
    subject: str


@dataclass
class Energy:
    """MWh at one point in one hour."""

    bids: Decimal = Decimal(0)
    ptp_sinking: Decimal = Decimal(0)
    offers: Decimal = Decimal(0)
    ptp_sourcing: Decimal = Decimal(0)


def energy_totals(day: date) -> dict[PointHour, Energy]:
    """A PTP award is bought at its sink and sold at its source."""
    totals: dict[PointHour, Energy] = defaultdict(Energy)
    for award in Award.objects.in_force().filter(operating_day=day, mw__gt=0):
        hour = hour_index(day, award.hour_ending, is_repeated=award.repeated_hour)
        here = PointHour(hour, award.settlement_point)
        if award.kind == AwardKind.ENERGY_BID:
            totals[here].bids += award.mw
        elif award.kind in OFFERS:
            totals[here].offers += award.mw
        elif award.kind in PATHS:
            totals[here].ptp_sourcing += award.mw
            totals[PointHour(hour, award.sink)].ptp_sinking += award.mw
    return dict(sorted(totals.items()))


def procured_services(day: date) -> dict[PointHour, Decimal]:
    """The MW of each service that was awarded or self-arranged (4.2.1.2(5))."""
    awards = Award.objects.in_force().filter(operating_day=day, kind__in=SERVICES).order_by()
    sums = awards.values_list("service", "hour_ending", "repeated_hour").annotate(sum=Sum("mw"))
    return {
        PointHour(hour_index(day, hour_ending, is_repeated=is_repeated), service): mw
        for service, hour_ending, is_repeated, mw in sums
    }


def is_waiting_for_awards(day: date) -> bool:
    has_bids = Bid.objects.accepted().filter(operating_day=day).exists()
    return has_bids and not Award.objects.filter(operating_day=day).exists()
