"""What-ifs and repeats: a day is computed again and compared, and nothing is published."""

from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from django.db.models import Min

from accounts.models import Organisation
from core import text
from core.exact import dollars
from core.jobs.services import Failed
from metering.codec import Units
from metering.models import SeriesDay
from settlement.inputs import Basis, DayInputs
from settlement.models import ChargeLine, Run, RunDay
from settlement.worksheets import worksheets

Amounts = dict[tuple[int, str, str], Units]


def problems_of(inputs: DayInputs) -> list[str]:
    findings = inputs.findings
    troubled = [qse for qse, gaps in findings.gaps.items() if gaps]
    codes = (
        dict(Organisation.objects.filter(pk__in=troubled).values_list("id", "code"))
        if troubled
        else {}
    )
    gaps = [
        f"{codes[qse]}: {gap}" if qse else gap for qse in troubled for gap in findings.gaps[qse]
    ]
    return findings.missing_prices + gaps


def compute(inputs: DayInputs) -> Amounts:
    return {
        (key.qse_id, sheet.charge, key.subject): cents
        for sheet in worksheets(inputs)
        for key, cents in zip(sheet.lines, sheet.cents(), strict=True)
    }


def study(day: RunDay) -> str:
    run, date = day.run, day.operating_day
    days = run.repeats.days.exclude(version=None) if run.repeats else RunDay.objects.published()
    if published := days.filter(operating_day=date).first():
        basis = Basis(**published.basis)
        lines = ChargeLine.objects.filter(statement__run_day=published).select_related("statement")
        before = {(line.statement.qse_id, line.charge, line.subject): line.cents for line in lines}
    else:
        basis = Basis.latest(date)
        if run.changed_prices_id:
            first = SeriesDay.objects.filter(upload=run.changed_prices_id).aggregate(id=Min("id"))[
                "id"
            ]
            basis = replace(basis, watermark=first - 1)
        before = compute(DayInputs(date, basis))
    inputs = DayInputs(
        date, replace(basis.with_rules(run.changed_rules), upload_id=run.changed_prices_id or 0)
    )
    after = compute(inputs)
    day.problems = problems_of(inputs)
    if inputs.findings.missing_prices:
        day.save()
        return Failed("It cannot be computed, because prices are missing.")
    totals = [Counter[tuple[int, str]]() for _ in range(2)]
    for amounts, total in zip((before, after), totals, strict=True):
        for (qse, charge, _), cents in amounts.items():
            total[qse, charge] += int(cents.sum())
    day.comparison = [
        [*key, totals[0][key], totals[1][key]]
        for key in sorted(totals[0].keys() | totals[1].keys())
    ]
    day.save()
    differing = sum(
        int(np.count_nonzero(before.get(key, 0) - after.get(key, 0)))
        for key in before.keys() | after.keys()
    )
    if run.repeats and differing:
        return Failed(f"{text.count(differing, 'amount')} came out differently.")
    return (
        f"{text.count(differing, 'amount')} would change."
        if differing
        else "Every amount is the same to the cent."
    )


@dataclass(frozen=True)
class Change:
    qse: str
    charge: str
    before: Decimal
    after: Decimal

    @property
    def difference(self) -> Decimal:
        return self.after - self.before


def changes(run: Run) -> list[Change]:
    """Over the whole run, for each QSE and charge."""
    before, after = Counter[tuple[int, str]](), Counter[tuple[int, str]]()
    for comparison in run.days.values_list("comparison", flat=True):
        for qse, charge, old, new in comparison:
            before[qse, charge] += old
            after[qse, charge] += new
    codes = dict(
        Organisation.objects.filter(pk__in={qse for qse, _ in before}).values_list("id", "code")
    )
    found = (
        Change(codes[qse], charge, dollars(old), dollars(after[qse, charge]))
        for (qse, charge), old in before.items()
    )
    return sorted(found, key=lambda change: (change.qse, change.charge))


def by_qse(found: list[Change]) -> list[Change]:
    totals: dict[str, Change] = {}
    for each in found:
        so_far = totals.get(each.qse, Change(each.qse, "All", Decimal(0), Decimal(0)))
        totals[each.qse] = replace(
            so_far, before=so_far.before + each.before, after=so_far.after + each.after
        )
    return list(totals.values())
