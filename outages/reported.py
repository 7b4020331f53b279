"""Keeps the Outages that are known only from ERCOT's daily reports, one report at a time.

One with no actual end counts until its planned end or the end of the last day reported, whichever
is later. A later report that leaves it out ends it. Reports may be loaded in any order.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from core import market_time
from core.history import create_all
from core.tables.layout import Load, Outcome
from outages.layouts import new_outage
from outages.models import Outage, OutageQuerySet, ReportedDay
from outages.rules.terms import Status
from registry.models import Resource

PREFIX = "NP1-346"
# Values for an Outage's fields.
Facts = dict[str, Any]


@dataclass(frozen=True)
class Row:
    resource: Resource
    start: datetime
    facts: Facts


def apply(day: date, rows: Sequence[Row], load: Load, outcome: Outcome) -> int:
    """Store one day's report. Returns how many Outages it ended by leaving them out."""
    ReportedDay.objects.get_or_create(day=day)
    next_report = ReportedDay.objects.filter(day__gt=day).order_by("day").first()
    listed = defaultdict(list)
    for row in rows:
        listed[row.resource, row.start].append(row)
    stored = defaultdict(list)
    same_start = _from_reports().filter(actual_start__in={row.start for row in rows})
    for outage in same_start.select_for_update(no_key=True).order_by("id"):
        stored[outage.resource_id, outage.actual_start].append(outage)
    added = []
    seen = []
    for (resource, start), alike in listed.items():
        known = stored[resource.pk, start]
        outcome.days.add(market_time.operating_day(start))
        outcome.subjects.add(resource.code)
        for number, (facts, old) in enumerate(_paired(alike, known), len(known) + 1):
            reference = f"{PREFIX} {market_time.iso(start)} #{number}"
            outage = old or new_outage(resource, reference, start, load)
            if old:
                seen.append(old.pk)
            if old and _knows_better(old, facts, day):
                outcome.counts["unchanged"] += 1
                continue
            before = old and {name: getattr(old, name) for name in facts}
            outcome.tally(before, facts)
            end = None if facts["actual_end"] else _presumed_end(facts, day, next_report)
            if before != facts or outage.presumed_end != end:
                outage.assign(facts | {"presumed_end": end, "reported_day": day})
                _stamp(outage, f"Loaded from {load.upload}.", load)
                if old:
                    outage.save()
                else:
                    added.append(outage)
    Outage.objects.filter(pk__in=seen).exclude(reported_day__gte=day).update(reported_day=day)
    ended = _end_those_left_out(day, seen, load)
    create_all(added)
    return ended


def _from_reports() -> OutageQuerySet:
    return Outage.objects.filter(reference__startswith=PREFIX, upload__isnull=False)


def _knows_better(old: Outage, facts: Facts, day: date) -> bool:
    """Whether it has since been voided, or a later report has spoken."""
    if old.is_void or (old.reported_day and day < old.reported_day):
        return True
    return bool(old.actual_end and not facts["actual_end"])


def _presumed_end(facts: Facts, day: date, next_report: ReportedDay | None) -> datetime:
    end = max(facts["planned_end"], market_time.day_end(day))
    return min(end, market_time.day_start(next_report.day)) if next_report else end


def _end_those_left_out(day: date, seen: Sequence[int], load: Load) -> int:
    left_out = _from_reports().filter(
        reported_day__lte=day, presumed_end__gt=market_time.day_start(day), is_void=False
    )
    ended = 0
    for outage in left_out.exclude(pk__in=seen).select_for_update(no_key=True):
        assert outage.reported_day and outage.presumed_end
        end = max(market_time.day_start(day), market_time.day_end(outage.reported_day))
        if end < outage.presumed_end:
            outage.presumed_end = end
            _stamp(outage, f"Ended, because the report for {day} leaves it out.", load).save()
            ended += 1
    return ended


def _stamp(outage: Outage, note: str, load: Load) -> Outage:
    is_over = outage.actual_end or (outage.presumed_end and outage.presumed_end <= load.now)
    outage.status = Status.COMPLETED if is_over else Status.ACTIVE
    outage.upload = load.upload
    return outage.stamp(note, actor=load.actor, now=load.now)


def _paired(rows: Sequence[Row], known: Sequence[Outage]) -> list[tuple[Facts, Outage | None]]:
    """The report gives no ids, so of a unit's outages with one start, the most alike pair up."""
    likeness = sorted(
        (sum(getattr(outage, name) != value for name, value in row.facts.items()), n, m)
        for n, row in enumerate(rows)
        for m, outage in enumerate(known)
    )
    chosen: dict[int, int] = {}
    for _, n, m in likeness:
        if n not in chosen and m not in chosen.values():
            chosen[n] = m
    new: list[tuple[Facts, Outage | None]] = [
        (row.facts, None) for n, row in enumerate(rows) if n not in chosen
    ]
    return new + [(rows[n].facts, known[m]) for n, m in chosen.items()]
