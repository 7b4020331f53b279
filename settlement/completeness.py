"""Checks of a day's inputs that belong to no one charge."""

from datetime import date

from core import market_time
from metering.models import Series, SeriesDay
from settlement.inputs import DayInputs

NEARBY_DAYS = 7


def check_day(inputs: DayInputs) -> None:
    if not inputs.all_of("RTSPP"):
        inputs.findings.missing_prices[:] = ["No Real-Time prices are stored for this day."]
    _check_load(inputs)


def _check_load(inputs: DayInputs) -> None:
    """Load does not vanish for a day. If it only stops, the QSE may have left the zone."""
    before = _series_with_load(market_time.add_days(inputs.day, -NEARBY_DAYS), inputs.day)
    absent = [each for each in before if not inputs.find("RTAML", each.subject, each.qse_id)]
    if absent:
        after = _series_with_load(inputs.day, market_time.add_days(inputs.day, NEARBY_DAYS))
        for series in absent:
            name = f"RTAML at {series.subject}"
            if series in after:
                inputs.quantity(None, name, series.qse_id)
            else:
                inputs.findings.notes[series.qse_id].append(
                    f"{name} was stored in the week before this day, but not for this day."
                )


def _series_with_load(first: date, last: date) -> set[Series]:
    days = SeriesDay.objects.filter(operating_day__range=(first, last))
    return set(Series.objects.filter(determinant="RTAML", pk__in=days.values("series")))
