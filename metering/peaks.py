"""Each retail meter's highest export over a range of days."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from core import market_time
from core.exact import from_scaled
from metering.codec import unpack
from metering.determinants import QUANTITY_PLACES, RTMG, SURPLUS
from metering.models import Series, SeriesDay

# A quarter of an hour's energy, as kW.
KILOWATTS = {SURPLUS.name: 4, RTMG.name: 4000}


@dataclass(frozen=True)
class Peak:
    kw: Decimal
    at: datetime
    provider_id: int | None


def peak_exports(first: date, last: date) -> dict[str, Peak]:
    """By meter id. A meter that has data but never exported has a peak of zero."""
    meters = Series.objects.filter(determinant__in=KILOWATTS, resource=None)
    days = SeriesDay.objects.filter(series__in=meters, operating_day__range=(first, last)).newest()
    best: dict[int, tuple[int, int, int]] = {}
    for series, day, packed in (
        days.order_by().values_list("series", "operating_day", "packed").iterator(5000)
    ):
        units = unpack(packed)
        index = int(units.argmax())
        # Of equal peaks the earliest is kept, whatever order the rows come in.
        found = int(units[index]), -day.toordinal(), index
        best[series] = max(found, best.get(series, found))
    peaks: dict[str, Peak] = {}
    for meter in meters.filter(pk__in=best):
        highest, ordinal, index = best[meter.pk]
        kw = from_scaled(max(highest, 0), QUANTITY_PLACES) * KILOWATTS[meter.determinant]
        if meter.subject not in peaks or kw > peaks[meter.subject].kw:
            at = market_time.interval_start(date.fromordinal(-ordinal), index)
            peaks[meter.subject] = Peak(kw, at, meter.provider_id)
    return peaks
