"""Settlement runs. Each Operating Day is a job of its own, and is published whole or not at all."""

import json
from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Max

from accounts.models import User
from core import market_time, text
from core.bulk import binary_rows, copy_rows
from core.errors import Conflict, Problems
from core.exact import dollars, plain
from core.jobs import services as jobs
from core.jobs.models import Job
from core.rulebook.catalog import RULES
from core.rulebook.services import check_value
from metering.packing.codec import pack_each
from settlement import publishing_lock, studies
from settlement.inputs import Basis, DayInputs
from settlement.models import Run, RunDay, RunKind, Statement
from settlement.permissions import SETTLE
from settlement.worksheets import worksheets
from settlement.worksheets.base import Worksheet

MOST_DAYS = 1100
LINE_COLUMNS = {
    "statement_id": "int8",
    "entity_id": "int8",
    "charge": "varchar",
    "subject": "varchar",
    "total_cents": "int8",
    "packed": "bytea",
}
STATEMENT_COLUMNS = {
    "id": "int8",
    "run_day_id": "int8",
    "qse_id": "int8",
    "operating_day": "date",
    "version": "int4",
    "kind": "varchar",
    "published_at": "timestamptz",
    "total": "numeric",
    "gaps": "bytea",
    "notes": "bytea",
}


@transaction.atomic
def start_run(
    *,
    first_day: date,
    last_day: date,
    actor: User,
    now: datetime,
    kind: RunKind = RunKind.ON_REQUEST,
    **options: Any,
) -> Run:
    SETTLE.require(actor)
    problems = Problems()
    days = market_time.days(first_day, last_day)
    if not days:
        problems.add("last_day", "The last day cannot be before the first.")
    elif len(days) > MOST_DAYS:
        problems.add("last_day", f"A run covers at most {MOST_DAYS:,} days.")
    problems.raise_if_any()
    run = Run.objects.create(
        kind=kind,
        first_day=first_day,
        last_day=last_day,
        started_by=actor,
        started_at=now,
        **options,
    )
    if run.repeats:
        days = list(run.repeats.days.exclude(version=None).values_list("operating_day", flat=True))
    verb = "Study" if run.is_study else "Settle"
    queued = jobs.enqueue_many(
        "settle_day",
        [f"{verb} {day}" for day in days],
        actor=actor,
        now=now,
        link=run.get_absolute_url(),
    )
    RunDay.objects.bulk_create(
        RunDay(run=run, operating_day=day, job=job) for day, job in zip(days, queued, strict=True)
    )
    return run


def start_what_if(
    *, first_day: date, last_day: date, changes: dict[str, Decimal], actor: User, now: datetime
) -> Run:
    """Settles from what each statement was settled from, but with some rules changed."""
    problems = Problems() if changes else Problems(changes=["Change at least one rule."])
    for name, value in changes.items():
        if name not in RULES:
            problems.add("changes", f"There is no rule {name!a}.")
        elif wrong := check_value(RULES[name], value):
            problems.add("changes", f"{name}: {wrong}")
    problems.raise_if_any()
    rules = {name: plain(value) for name, value in changes.items()}
    return start_run(
        first_day=first_day,
        last_day=last_day,
        kind=RunKind.WHAT_IF,
        changed_rules=rules,
        actor=actor,
        now=now,
    )


def repeat(run: Run, *, actor: User, now: datetime) -> Run:
    """Computes a run's statements again from their recorded basis, and compares every cent."""
    if not run.days.exclude(version=None).exists():
        raise Conflict("This run published nothing, so there is nothing to repeat.")
    return start_run(
        first_day=run.first_day,
        last_day=run.last_day,
        kind=RunKind.REPEAT,
        repeats=run,
        actor=actor,
        now=now,
    )


@transaction.atomic
def cancel(run: Run, *, actor: User, now: datetime) -> Run:
    """The days that no worker has begun are not settled. Those already published stay."""
    SETTLE.require(actor)
    if not sum(
        jobs.cancel(day.job) for day in run.days.select_related("job") if not day.job.is_finished
    ):
        raise Conflict("No day of this run is still waiting.")
    return run


def run_day(job: Job, progress: jobs.Progress) -> str:
    day = RunDay.objects.select_related("run").get(job=job)
    if day.run.is_study:
        return studies.study(day)
    # Held from reading to publishing, so that a later version never has older inputs.
    if not publishing_lock.take(day.operating_day):
        waiting = "It is waiting for a participant's file, or another run, for the same day."
        return jobs.Postponed(waiting, until=market_time.now())
    inputs = DayInputs(day.operating_day, Basis.latest(day.operating_day))
    sheets = worksheets(inputs)
    day.problems = studies.problems_of(inputs)
    missing_prices = inputs.findings.missing_prices
    if missing_prices or (day.problems and not day.run.allow_gaps):
        day.save()
        remedy = "Load them" if missing_prices else "Load them, or allow gaps"
        return jobs.Failed(f"Not settled, because inputs are missing. {remedy}.")
    count = _publish(day, inputs, sheets)
    message = f"Published {text.count(count, 'statement')} as version {day.version}."
    if warnings := studies.warnings_of(inputs):
        message += f" Readiness lists {text.count(len(warnings), 'warning')}."
    return message


def _jsonb(messages: list[str]) -> bytes:
    """The list in COPY's jsonb form. Nearly every list is empty, and needs no encoder."""
    return b"\x01" + (json.dumps(messages).encode() if messages else b"[]")


def _publish(day: RunDay, inputs: DayInputs, sheets: list[Worksheet]) -> int:
    earlier = RunDay.objects.filter(operating_day=day.operating_day)
    day.version = (earlier.aggregate(last=Max("version"))["last"] or 0) + 1
    day.published_at = market_time.now()
    day.basis = inputs.basis.stored()
    day.save(update_fields=["problems", "version", "published_at", "basis"])

    lines = []
    totals = defaultdict[int, int](int)
    for sheet in sheets:
        cents = sheet.cents()
        for key, total, packed in zip(
            sheet.lines, cents.sum(axis=1).tolist(), pack_each(cents), strict=True
        ):
            lines.append((key.qse_id, key.entity_id, sheet.charge, key.subject, total, packed))
            totals[key.qse_id] += total
    gaps = inputs.findings.gaps
    notes = inputs.findings.notes
    warnings = inputs.findings.warnings
    told = {qse for each in (gaps, notes, warnings) for qse, said in each.items() if qse and said}
    # A QSE whose charges are all gone gets an empty statement, which replaces its last one.
    last = Statement.objects.filter(operating_day=day.operating_day, version=day.version - 1)
    before = last.order_by().values_list("qse", flat=True)
    qses = sorted({*totals, *told, *before})
    reserved = binary_rows(
        "SELECT nextval('settlement_statement_id_seq') FROM generate_series(1, %s)", [len(qses)]
    )
    ids = {qse: number for qse, (number,) in zip(qses, reserved, strict=True)}
    shared = (day.operating_day, day.version, day.run.kind, day.published_at)
    copy_rows(
        "settlement_statement",
        STATEMENT_COLUMNS,
        (
            (
                ids[qse],
                day.pk,
                qse,
                *shared,
                dollars(totals[qse]),
                _jsonb(gaps[qse]),
                _jsonb(warnings[qse] + notes[qse]),
            )
            for qse in qses
        ),
    )
    copy_rows("settlement_chargeline", LINE_COLUMNS, ((ids[qse], *rest) for qse, *rest in lines))
    return len(qses)
