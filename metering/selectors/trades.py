"""The sides of QSE-to-QSE trades, as each QSE reported them."""

from collections.abc import Sequence
from dataclasses import dataclass

from accounts.models import Organisation
from metering.models import SeriesDay
from metering.selectors.snapshot import Reading


@dataclass(frozen=True)
class Side:
    """One QSE's purchases or sales at one Settlement Point, for a day.

    A side that names no counterparty needs no match if ERCOT loaded it, or if it was stored before
    trades were matched.
    """

    reading: Reading
    point: str
    counterparty_id: int | None
    needs_match: bool


def subject_of(point: str, counterparty: str) -> str:
    return f"{point}/{counterparty}" if counterparty else point


def sides(readings: Sequence[Reading]) -> list[Side]:
    """The side that each reading of RTQQEP or RTQQES stands for."""
    stored = SeriesDay.objects.filter(pk__in=[reading.id for reading in readings]).order_by()
    points: dict[int, str] = {}
    reported = set()
    for pk, point, is_reported in stored.values_list("id", "series__point__code", "is_reported"):
        points[pk] = point
        if is_reported:
            reported.add(pk)
    codes = {
        reading.id: reading.subject.removeprefix(points[reading.id]).removeprefix("/")
        for reading in readings
    }
    named = Organisation.objects.filter(code__in=set(codes.values()) - {""})
    qse_ids = dict(named.values_list("code", "id"))
    return [
        Side(
            reading,
            point=points[reading.id],
            counterparty_id=qse_ids.get(codes[reading.id]),
            needs_match=bool(codes[reading.id]) or reading.id in reported,
        )
        for reading in readings
    ]
