"""Five-minute GREDP and CLREDP: a subject's intervals, and the arithmetic of one (8.1.1.4.1)."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from django.urls import reverse

from accounts.models import User
from core import market_time, text
from core.errors import InvalidInput
from core.rulebook.services import Rulebook
from core.tables.data import DataTable, Link
from operations.performance.scoring import FORMULAS, Subject
from operations.permissions import READ_SCORES
from operations.rules import criteria
from operations.rules.ramp import INTERVAL, Ramps
from operations.selectors import lacking, months, plots, scores
from operations.telemetry import store
from operations.telemetry.base_points import base_points
from reports.selectors.definition import (
    FIRST_DAY,
    LAST_DAY,
    REQUIRED_DAYS,
    RESOURCE,
    START,
    Report,
    Result,
    days_of,
)
from reports.selectors.long_tables import LongRows, LongTable, Part, key_for

COLUMNS = ["resource", "interval_start", "gredp_pct", "gredp_mw", "excluded"]
HEADINGS = ["Resource", "Interval start", "GREDP, %", "GREDP, MW", "Excluded"]
UNKNOWN = {"resource": ["No Resource or group of this name that you can see was scored then."]}


def _start(day: date, n: int) -> datetime:
    return market_time.day_start(day) + timedelta(seconds=n * INTERVAL)


class ScoreRow(NamedTuple):
    """One subject's score in one five-minute interval."""

    resource: str
    start: datetime
    percent: Decimal | None
    mw: Decimal | None
    excluded: str


def _row(subject: Subject, day: date, n: int) -> ScoreRow:
    return ScoreRow(
        resource=subject.name,
        start=_start(day, n),
        percent=store.figure(subject.scores.percent[n], 6),
        mw=store.figure(abs(subject.scores.excess[n]), 6),
        excluded=subject.scores.reason(n),
    )


def _failure(row: ScoreRow) -> list[object]:
    query = {"resource": row.resource, "start": market_time.iso(row.start)}
    link = Link(text.when(row.start), reverse("report-gredp-interval", query=query))
    return [
        link,
        row.percent and round(row.percent, 2),
        None if row.mw is None else round(row.mw, 2),
    ]


def gredp_rows(first: date, last: date, *, user: User) -> Iterator[list[Any]]:
    """A header, then each subject's scores from its first sample of a day to its last."""
    yield list(COLUMNS)
    for day in market_time.days(first, last):
        yield from _rows_of_day(user, day, 0)


def _subjects(user: User, day: date, resource: str) -> list[Subject]:
    return [each for each in scores.scores_for(user, day) if resource in ("", each.name.upper())]


def _rows_of_day(user: User, day: date, skip: int, resource: str = "") -> Iterator[list[Any]]:
    for subject in _subjects(user, day, resource):
        listed = np.flatnonzero(subject.scores.has("listed"))
        for n in listed[skip:].tolist():
            yield list(_row(subject, day, n))
        skip = max(skip - len(listed), 0)


def _count_of_day(user: User, day: date, resource: str) -> int:
    subjects = _subjects(user, day, resource)
    return sum(int(np.count_nonzero(each.scores.has("listed"))) for each in subjects)


def of_all(first: date, last: date, resource: str = "", *, user: User, now: datetime) -> Result:
    reader = "all" if user.is_ercot else user.organisation_id
    parts = [
        Part(
            name=str(day),
            key=f"gredp:{day}:{inputs}:{reader}:{key_for(resource)}",
            count=partial(_count_of_day, user, day, resource),
            rows_from=partial(_rows_of_day, user, day, resource=resource),
        )
        for day in market_time.days(first, last)
        if (inputs := scores.fingerprint(day))
    ]
    return Result([LongTable("Every interval", HEADINGS, LongRows(parts))])


def of_subject(name: str, first: date, last: date, *, user: User, now: datetime) -> Result:
    if not name:
        return Result([], ["Name a Resource, an IRR Group or a DSR Portfolio."])
    book = Rulebook()
    failed = []
    rows = []
    gaps: Counter[tuple[str, str]] = Counter()
    for day in days_of(first, last, most=31):
        for subject in (each for each in scores.scores_for(user, day) if each.name.upper() == name):
            gaps += lacking.causes(subject, day)
            is_listed = subject.scores.has("listed")
            is_failed = subject.scores.failed(subject.kind, months.limits(book.on(day)))
            rows += [_row(subject, day, n) for n in np.flatnonzero(is_listed).tolist()]
            failed += [_failure(_row(subject, day, n)) for n in np.flatnonzero(is_failed).tolist()]
    if not rows:
        raise InvalidInput(UNKNOWN)
    return Result(
        [
            DataTable("Failed intervals", ["Interval start", "Score, %", "Score, MW"], failed),
            DataTable("Every interval", COLUMNS, rows, is_verbatim=True),
        ],
        [
            "Under Every interval, gredp_pct is the score as a percentage, gredp_mw is the score "
            "in MW, and excluded is the reason that an interval does not count.",
            *(
                f"{code} lacks {what} in {text.count(count, 'interval')}."
                for (code, what), count in sorted(gaps.items())
            ),
        ],
    )


def of_interval(name: str, at: datetime, *, user: User, now: datetime) -> Result:
    if not name:
        return Result([], ["Name a Resource, an IRR Group or a DSR Portfolio."])
    day = market_time.operating_day(at)
    n = market_time.second_of(at, day) // INTERVAL
    subjects = scores.computed_for(user, day)
    subject = next((each for each in subjects if each.name.upper() == name), None)
    if subject is None:
        raise InvalidInput(UNKNOWN)
    span = store.Span(_start(day, n - 1), 3 * INTERVAL)
    seconds = np.arange(3 * INTERVAL) + (n - 1) * INTERVAL
    runs = base_points(day, [unit.code for unit in subject.members]).values()
    outputs = [span.points(unit.resource_id, ["net_mw"])["net_mw"] for unit in subject.members]
    ramps = Ramps([(each.seconds, each.mw()) for each in runs])
    series = {
        "Telemetered": np.sum([store.held(output) for output in outputs], axis=0),
        "Ramped Base Point": ramps.at(seconds).sum(axis=0),
    }
    averages = [[term, store.figure(values[n])] for term, values in subject.terms.items()]
    return Result(
        [
            plots.over_time(
                "The interval, with five minutes on each side, MW", span, series, every=4
            ),
            DataTable("Five-minute averages", ["Term", "MW"], averages),
        ],
        _arithmetic(subject, n, months.limits(Rulebook().on(day))),
    )


def _arithmetic(subject: Subject, n: int, limits: criteria.Limits) -> list[str]:
    scores = subject.scores
    delivered, instructed = FORMULAS[subject.kind]
    name = "CLREDP" if subject.kind == criteria.LOAD else "GREDP"

    def worked(unit: str, formula: str, value: float) -> str:
        numbers = re.sub(
            r"\b[A-Z]\w+\b(?![(\[])",
            lambda term: f"({text.show(store.figure(subject.terms[term[0]][n])) or 'missing'})",
            formula,
        )
        return (
            f"{name} ({unit}) = {formula} = {numbers} = "
            f"{text.show(store.figure(abs(value))) or 'none'}"
        )

    test = (
        f"under {limits.z_percent:g}%, or below its expected output (8.1.1.4.1(8))"
        if subject.kind == criteria.IRR
        else f"under {limits.x_percent:g}% or under {limits.y_mw:g} MW (8.1.1.4.1(7), (9))"
    )
    if reason := scores.reason(n):
        verdict = f"Not counted: {reason}."
    elif not scores.tested(subject.kind)[n]:
        verdict = "Not tested: no Base Point was two MW or more below its HSL (8.1.1.4.1(8))."
    else:
        verdict = (
            f"{'Failed' if scores.failed(subject.kind, limits)[n] else 'Passed'}. "
            f"It must be {test}."
        )
    return [
        verdict,
        worked("%", f"ABS[({delivered}) / ({instructed}) − 1] × 100", scores.percent[n]),
        worked("MW", f"ABS({delivered} − ({instructed}))", scores.excess[n]),
    ]


OF_ALL = Report(
    "gredp",
    "All five-minute scores",
    "8.1.1.4.1",
    "GREDP, or a Controllable Load's CLREDP, from each Resource's first sample of a day to its "
    "last (8.1.1.4.1).",
    [*REQUIRED_DAYS, RESOURCE],
    of_all,
    READ_SCORES,
    has_one_table=True,
    max_days=31,
)
OF_SUBJECT = Report(
    "gredp-intervals",
    "Five-minute scores",
    "8.1.1.4.1",
    "Choose a failed interval to see its plot and its arithmetic.",
    [RESOURCE, FIRST_DAY, LAST_DAY],
    of_subject,
    READ_SCORES,
)
OF_INTERVAL = Report(
    "gredp-interval",
    "One five-minute score",
    "8.1.1.4.1",
    "The averages are of 75 four-second samples.",
    [RESOURCE, START],
    of_interval,
    READ_SCORES,
)
