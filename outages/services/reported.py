"""Keeps the Outages that are known only from ERCOT's daily reports, one report at a time.

One with no actual end counts until its planned end or the end of the last day reported, whichever
is later. A later report that leaves it out ends it. Reports may be loaded in any order.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from core import market_time
from core.history import create_all
from core.tables.layout import FileContext, Outcome
from outages.models import Outage, OutageQuerySet, ReportedDay
from outages.rules.terms import Status
from outages.services.history import new_outage
from registry.models import Resource

PREFIX = "NP1-346"
# Values for an Outage's fields.
Facts = dict[str, Any]
# What tells two of a unit's outages apart, when they share a start.
MARKS = ("type", "nature_of_work_id", "available_mw")


@dataclass(frozen=True)
class Row:
    """One outage as a report lists it."""

    resource: Resource
    start: datetime
    facts: Facts
    # Counts up at each break in the file's rows, such as a repeated header.
    block: int = 0


@dataclass(frozen=True)
class Report:
    """One day's report. If it does not state its day, `day` is the earliest that it can be."""

    day: date
    is_dated: bool
    rows: Sequence[Row]
    # The Resources and starts of its rows that last no time.
    without_length: Sequence[tuple[Resource, datetime]] = ()


@dataclass
class Effects:
    """How many Outages reports ended by leaving them out, and whose rows were out of date."""

    ended: int = 0
    outdated: list[str] = field(default_factory=list)


def day_within_upload(report: Report, load: FileContext) -> date:
    """The report's day, which if undated is no earlier than the upload last gave its outages."""
    if report.is_dated:
        return report.day
    listed = {(row.resource.pk, row.start) for row in report.rows}
    earlier = _from_reports().filter(upload=load.upload, reported_day__gt=report.day)
    days = [
        day
        for resource, start, day in earlier.values_list("resource", "actual_start", "reported_day")
        if day and (resource, start) in listed
    ]
    return max(days, default=report.day)


def apply(report: Report, load: FileContext, outcome: Outcome, effects: Effects) -> None:
    """Store one day's report."""
    day = report.day
    rows = report.rows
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
        for number, (facts, old) in enumerate(_paired(alike, known, day), len(known) + 1):
            reference = f"{PREFIX} {market_time.iso(start)} #{number}"
            outage = old or new_outage(resource, reference, start, load)
            if old:
                seen.append(old.pk)
            before = old and {name: getattr(old, name) for name in facts}
            if old and _knows_better(old, facts, report):
                outcome.counts["unchanged"] += 1
                if before != facts:
                    effects.outdated.append(resource.code)
                continue
            outcome.tally(before, facts)
            end = None if facts["actual_end"] else _presumed_end(facts, day, next_report)
            if before != facts or outage.presumed_end != end:
                outage.assign(facts | {"presumed_end": end})
                outage.reported_day = max(day, outage.reported_day or day)
                _stamp(outage, f"Loaded from {load.upload}.", load)
                if old:
                    outage.save()
                else:
                    added.append(outage)
    Outage.objects.filter(pk__in=seen).exclude(reported_day__gte=day).update(reported_day=day)
    _void_those_without_length(report, seen, load)
    effects.ended += _end_those_left_out(day, seen, load)
    create_all(added)


def _from_reports() -> OutageQuerySet:
    return Outage.objects.filter(reference__startswith=PREFIX, upload__isnull=False)


def _knows_better(old: Outage, facts: Facts, report: Report) -> bool:
    """Whether it has since been voided, or a later report has spoken."""
    if old.is_void:
        return True
    if report.is_dated and old.reported_day and report.day != old.reported_day:
        return report.day < old.reported_day
    # Where the days do not decide, the row that has the end is the later one.
    if bool(old.actual_end) != bool(facts["actual_end"]):
        return bool(old.actual_end)
    return bool(old.reported_day and report.day < old.reported_day)


def _presumed_end(facts: Facts, day: date, next_report: ReportedDay | None) -> datetime:
    end = max(facts["planned_end"], market_time.day_end(day))
    return min(end, market_time.day_start(next_report.day)) if next_report else end


def _void_those_without_length(report: Report, seen: Sequence[int], load: FileContext) -> None:
    """An open outage that is now reported as ending when it began never happened."""
    still_open = _from_reports().filter(actual_end=None, is_void=False).exclude(pk__in=seen)
    if report.is_dated:
        still_open = still_open.exclude(reported_day__gt=report.day)
    for resource, start in report.without_length:
        same_start = still_open.filter(resource=resource, actual_start=start)
        for outage in same_start.select_for_update(no_key=True):
            _stamp(outage, f"Voided, because the report for {report.day} gives it no length.", load)
            outage.is_void = True
            outage.status = Status.CANCELLED
            outage.save()


def _end_those_left_out(day: date, seen: Sequence[int], load: FileContext) -> int:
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


def _stamp(outage: Outage, note: str, load: FileContext) -> Outage:
    is_over = outage.actual_end or (outage.presumed_end and outage.presumed_end <= load.now)
    outage.status = Status.COMPLETED if is_over else Status.ACTIVE
    outage.upload = load.upload
    return outage.stamp(note, actor=load.actor, now=load.now)


def _is_another(old: Outage, facts: Facts, day: date) -> bool:
    """Whether the earlier of the two had ended, and the later describes something else."""
    is_row_earlier = old.reported_day is not None and day < old.reported_day
    had_ended = facts["actual_end"] if is_row_earlier else old.actual_end
    if not had_ended or facts["actual_end"] == old.actual_end:
        return False
    differing = [name for name in MARKS if getattr(old, name) != facts[name]]
    return len(differing) > 1


def _count_differences(outage: Outage, facts: Facts) -> int:
    return len([name for name, value in facts.items() if getattr(outage, name) != value])


def _paired(
    rows: Sequence[Row], known: Sequence[Outage], day: date
) -> list[tuple[Facts, Outage | None]]:
    """Each row's facts, with the stored Outage that it updates, if any.

    The report gives no ids, so of a unit's outages with one start, the most alike pair up.
    """
    likeness = sorted(
        (_count_differences(outage, row.facts), n, m)
        for n, row in enumerate(rows)
        for m, outage in enumerate(known)
        if not _is_another(outage, row.facts, day)
    )
    pairs: dict[int, int] = {}
    for _, n, m in likeness:
        if n not in pairs and m not in pairs.values():
            pairs[n] = m
    new: list[tuple[Facts, Outage | None]] = [
        (row.facts, None) for n, row in enumerate(rows) if n not in pairs
    ]
    return new + [(rows[n].facts, known[m]) for n, m in pairs.items()]
