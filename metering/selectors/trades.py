"""The sides of QSE-to-QSE trades, as each QSE reported them."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

from accounts.models import Organisation
from metering.models import Proposal, ProposedDay, ProposedDayQuerySet, SeriesDay
from metering.rules.determinants import TRADES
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


def other_sides(proposal: Proposal) -> ProposedDayQuerySet:
    """The waiting sides that name the QSEs of this proposal's trades, and are named by them."""
    trades = proposal.entries.standing().filter(series__determinant__in=TRADES)
    answers = Q(pk__in=[])
    for name, subject, qse in trades.values_list(
        "series__determinant", "series__subject", "series__qse__code"
    ):
        point, _, counterparty = subject.partition("/")
        answers |= Q(
            series__determinant__in=set(TRADES) - {name},
            series__subject=subject_of(point, qse),
            series__qse__code=counterparty,
        )
    same_day = ProposedDay.objects.waiting().filter(proposal__operating_day=proposal.operating_day)
    return same_day.filter(answers).exclude(proposal=proposal)
