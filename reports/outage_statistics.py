"""How a month's Planned Outages compare with the actual ones (3.1.3.2(2))."""

from collections import Counter, defaultdict
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from core import market_time
from core.tables.data import Table
from outages.models import Outage
from outages.rules.terms import COUNTED, UNFORESEEN, Type
from registry.rules.terms import Fuel
from registry.versions import Timeline
from reports.definition import MONTH, Report, Result

# An Opportunity Outage is planned work that starts early.
PLANNED = (Type.PLANNED, Type.OPPORTUNITY)
COUNTS = ["Planned", "Started", "Back early", "Back late", "Maintenance", "Forced"]
ENERGY = ["Planned, MWh", "Taken, MWh", "Unplanned, MWh"]


def produce(month: date, *, user: Any, now: datetime) -> Result:
    start, end = market_time.day_start(month), market_time.day_end(market_time.month_end(month))
    outages = Outage.objects.filter(status__in=COUNTED, resource__isnull=False)
    planned = outages.filter(type__in=PLANNED, planned_start__gte=start, planned_start__lt=end)
    others = (
        outages.exclude(type__in=PLANNED)
        .filter(starts_at__gte=start, starts_at__lt=end)
        .exclude(actual_start=None)
    )
    found = [*planned, *others]
    timeline = Timeline(outage.equipment for outage in found)
    extended = set(
        Outage.objects.filter(
            follows__in=planned, status__in=COUNTED, type__in=UNFORESEEN
        ).values_list("follows", flat=True)
    )
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for outage in found:
        if version := timeline.on(outage.equipment, outage.first_day):
            mw = max(version.seasonal_hsl(outage.first_day) - outage.available_mw, Decimal(0))
            for group in (Fuel(version.fuel).label, "All"):
                totals[group].update(_tally(outage, mw, outage.pk in extended, now))
    rows = [
        [
            group,
            *(totals[group][name] for name in COUNTS),
            *(round(Decimal(totals[group][name]), 1) for name in ENERGY),
        ]
        for group in sorted(totals, key=lambda group: (group == "All", group))
    ]
    note = (
        "An Outage belongs to the month of its start, and counts whole. "
        "One that was extended is back late."
    )
    return Result(
        [Table("Planned and actual Outages by fuel", ["Fuel", *COUNTS, *ENERGY], rows)], [note]
    )


def _tally(outage: Outage, mw: Decimal, is_extended: bool, now: datetime) -> dict[str, Any]:
    def energy(start: datetime | None, end: datetime) -> Decimal:
        return (
            mw * int((end - start).total_seconds()) / 3600 if start and start < end else Decimal(0)
        )

    back = outage.actual_end or now
    if outage.type not in PLANNED:
        return {
            "Forced" if outage.type in UNFORESEEN else "Maintenance": 1,
            "Unplanned, MWh": energy(outage.actual_start, back),
        }
    return {
        "Planned": 1,
        "Started": int(outage.actual_start is not None),
        "Back early": int(outage.actual_end is not None and back < outage.planned_end),
        "Back late": int(
            outage.actual_start is not None and (is_extended or back > outage.planned_end)
        ),
        "Planned, MWh": energy(outage.planned_start, outage.planned_end),
        "Taken, MWh": energy(outage.actual_start, back),
    }


REPORT = Report(
    "outage-statistics",
    "Planned against actual Outages",
    "3.1.3.2(2)",
    "How a month's Planned Outages of Resources compare with what happened (3.1.3.2(2)).",
    [MONTH],
    produce,
)
