"""The figures of the queue's rows. Each process keeps them until something that they read changes.

The queue refreshes itself every few seconds, and nearly always finds nothing new.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from django.db.models import Prefetch, prefetch_related_objects

from accounts.models import Organisation
from core import market_time, text
from outages.models import Outage
from outages.selectors import neighbours
from outages.selectors.bases import Bases
from outages.selectors.outlook import Assessment, Outlook, Placement
from outages.selectors.stamps import Stamps, read_stamps
from registry.models import Registration, TransmissionElement

MAX_NAMED = 5


class Check(NamedTuple):
    """Something to know before deciding. `tone` is a class of `.status`."""

    label: str
    tone: str
    detail: str


@dataclass(frozen=True)
class Figures:
    # As it would be with its waiting change.
    asked: Outage
    company: Organisation | None
    zone: str
    mw_out: Decimal | None
    assessment: Assessment
    conflicts: list[neighbours.Conflict]
    warnings: list[dict[str, str]]
    # What a study must rest on to be current. It is empty while no model is loaded.
    basis: str

    @cached_property
    def checks(self) -> list[Check]:
        """The badges of its Checks column, the gravest first."""
        found = []
        limit = self.assessment.limit
        if limit and limit.room_mw < 0:
            detail = (
                f"On {limit.day} it passes the daily limit by {text.number(-limit.room_mw)} MW."
            )
            found.append(Check("Over the limit", "bad", detail))
        if self.conflicts:
            names = ", ".join(map(str, self.conflicts[:MAX_NAMED]))
            more = len(self.conflicts) - MAX_NAMED
            detail = f"Also out at its station: {names}{f', and {more} more' if more > 0 else ''}."
            found.append(Check(text.count(len(self.conflicts), "conflict"), "waiting", detail))
        if warnings := self.warnings:
            detail = " ".join(each["message"] for each in warnings)
            found.append(Check(text.count(len(warnings), "warning"), "waiting", detail))
        return found


@lru_cache(maxsize=1)
def _kept(stamps: Stamps, quarter_hour: tuple[date, int]) -> dict[tuple[int, int], Figures]:
    """By each Outage's id and version."""
    return {}


def figures_of(outages: Sequence[Outage], *, now: datetime) -> list[Figures]:
    stamps = read_stamps(now=now)
    kept = _kept(stamps, market_time.interval_containing(now))
    if missing := [each for each in outages if (each.pk, each.version) not in kept]:
        for outage, figures in zip(missing, _work_out(missing, stamps, now), strict=True):
            kept[outage.pk, outage.version] = figures
    return [kept[each.pk, each.version] for each in outages]


def _work_out(outages: Sequence[Outage], stamps: Stamps, now: datetime) -> list[Figures]:
    elements = TransmissionElement.objects.select_related("owner")
    prefetch_related_objects(outages, Prefetch("element", elements))
    requests = [each.requested for each in outages]
    outlook = Outlook.around(requests, now=now)
    conflicts = neighbours.conflicts(requests, outlook.timeline)
    bases = Bases(requests, stamps, now=now) if stamps.network else None
    found = []
    for outage, asked in zip(outages, requests, strict=True):
        version = None
        if outage.element:
            company: Organisation | None = outage.element.owner
            zone = outage.element.forecast_zone
        else:
            version = outlook.timeline.on(asked.equipment, asked.day_in_charge(now))
            company = version.resource_entity if version else None
            zone = version.zone if version else ""
        found.append(
            Figures(
                asked=asked,
                company=company,
                zone=zone,
                mw_out=_mw_out(asked, version, now) if version else None,
                assessment=outlook.assess_together([Placement.of(asked)], stored=[outage]),
                conflicts=conflicts[outage.pk],
                warnings=outage.current_warnings,
                basis=str(bases.of(asked)) if bases else "",
            )
        )
    return found


def _mw_out(asked: Outage, version: Registration, now: datetime) -> Decimal:
    """At the deepest of its steps that are still to come."""
    ahead = [each.available_mw for each in asked.spans() if each.end > now]
    hsl_mw = version.seasonal_hsl(asked.day_in_charge(now))
    return asked.mw_out(min(ahead, default=asked.available_mw), hsl_mw=hsl_mw)
