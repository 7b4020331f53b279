"""Settlement runs. Each Operating Day is a job of its own, and is published whole or not at all."""

from collections import defaultdict
from datetime import date, datetime

from django.db import transaction
from django.db.models import Max

from accounts.models import Organisation, User
from core import locks, market_time, text
from core.errors import Problems
from core.exact import dollars
from core.jobs import services as jobs
from core.jobs.models import Job
from metering.models import pack
from settlement import completeness
from settlement.inputs import DayInputs
from settlement.models import ChargeLine, Run, RunDay, Statement
from settlement.permissions import SETTLE
from settlement.worksheets import BUILDERS, Worksheet

MOST_DAYS = 1100


@transaction.atomic
def start_run(
    *, first_day: date, last_day: date, allow_gaps: bool = False, actor: User, now: datetime
) -> Run:
    SETTLE.require(actor)
    problems, days = Problems(), market_time.days(first_day, last_day)
    if not days:
        problems.add("last_day", "The last day cannot be before the first.")
    elif len(days) > MOST_DAYS:
        problems.add("last_day", f"A run covers at most {MOST_DAYS:,} days.")
    problems.raise_if_any()
    run = Run.objects.create(
        first_day=first_day,
        last_day=last_day,
        allow_gaps=allow_gaps,
        started_by=actor,
        started_at=now,
    )
    link = run.get_absolute_url()
    RunDay.objects.bulk_create(
        RunDay(
            run=run,
            operating_day=day,
            job=jobs.enqueue("settle_day", title=f"Settle {day}", actor=actor, now=now, link=link),
        )
        for day in days
    )
    return run


def run_day(job: Job, progress: jobs.Progress) -> str:
    day = RunDay.objects.select_related("run").get(job=job)
    # Held from reading to publishing, so that a later version never has older inputs.
    locks.until_commit(f"settle {day.operating_day}")
    inputs = DayInputs.latest(day.operating_day)
    worksheets = [build(inputs) for build in BUILDERS.values()]
    completeness.check_day(inputs)
    findings = inputs.findings
    codes = dict(Organisation.objects.filter(pk__in=findings.gaps).values_list("id", "code"))
    gaps = [
        f"{codes[qse_id]}: {gap}" if qse_id else gap
        for qse_id, found in findings.gaps.items()
        for gap in found
    ]
    day.problems = findings.missing_prices + gaps
    if findings.missing_prices or (gaps and not day.run.allow_gaps):
        day.save()
        remedy = "Load them" if findings.missing_prices else "Load them, or allow gaps"
        return jobs.Failed(f"Not settled, because inputs are missing. {remedy}.")
    statements = _publish(day, inputs, worksheets)
    return f"Published {text.count(len(statements), 'statement')} as version {day.version}."


def _publish(day: RunDay, inputs: DayInputs, worksheets: list[Worksheet]) -> list[Statement]:
    earlier = RunDay.objects.filter(operating_day=day.operating_day)
    day.version = (earlier.aggregate(last=Max("version"))["last"] or 0) + 1
    day.published_at, day.rules = market_time.now(), dict(inputs.rules.values)
    day.readings, day.registrations = (
        sorted(inputs.readings_used),
        sorted(inputs.registrations_used),
    )
    day.save()

    lines: dict[int, list[ChargeLine]] = defaultdict(list)
    for sheet in worksheets:
        for (qse_id, subject), cents in zip(sheet.lines, sheet.cents(), strict=True):
            total = dollars(cents.sum())
            lines[qse_id].append(
                ChargeLine(charge=sheet.charge, subject=subject, total=total, packed=pack(cents))
            )
    findings = inputs.findings
    told = {
        qse
        for each in (findings.gaps, findings.notes)
        for qse, said in each.items()
        if qse and said
    }
    # A QSE whose charges are all gone gets an empty statement, which replaces its last one.
    before = Statement.objects.filter(operating_day=day.operating_day).values_list("qse", flat=True)
    statements = Statement.objects.bulk_create(
        Statement(
            run_day=day,
            qse_id=qse_id,
            operating_day=day.operating_day,
            version=day.version,
            published_at=day.published_at,
            total=sum((line.total for line in lines[qse_id]), dollars(0)),
            gaps=findings.gaps[qse_id],
            notes=findings.notes[qse_id],
        )
        for qse_id in sorted({*lines, *told, *before})
    )
    for statement in statements:
        for line in lines[statement.qse_id]:
            line.statement = statement
    ChargeLine.objects.bulk_create([line for each in lines.values() for line in each], 2000)
    return statements
