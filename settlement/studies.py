"""What-ifs and repeats: a day is computed again and compared, and nothing is published."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from django.db import transaction

from accounts.models import Organisation
from core import text
from core.exact import dollars
from core.files.models import Upload
from core.jobs.services import Failed
from metering.models import SeriesDay
from metering.packing.codec import Units, unpack
from metering.selectors.snapshot import Snapshot
from metering.services import versions
from settlement import price_changes
from settlement.inputs import Basis, DayInputs
from settlement.models import ChargeLine, Run, RunDay
from settlement.worksheets import worksheets
from settlement.worksheets.base import Worksheet


class LineId(NamedTuple):
    qse_id: int
    charge: str
    subject: str


Amounts = dict[LineId, Units]


def _with_qse_codes(messages: Mapping[int | None, list[str]]) -> list[str]:
    qses = [qse for qse, said in messages.items() if said]
    if not qses:
        return []
    codes = dict(Organisation.objects.filter(pk__in=qses).values_list("id", "code"))
    return [f"{codes[qse]}: {each}" if qse else each for qse in qses for each in messages[qse]]


def problems_of(inputs: DayInputs) -> list[str]:
    """What stops the day, unless gaps are allowed."""
    return inputs.findings.missing_prices + _with_qse_codes(inputs.findings.gaps)


def warnings_of(inputs: DayInputs) -> list[str]:
    """What looks wrong in the day's inputs. A warning that several QSEs get is given once."""
    warnings = inputs.findings.warnings
    times = Counter(each for said in warnings.values() for each in set(said))
    shared = sorted(each for each, count in times.items() if count > 1)
    own = {qse: [each for each in said if times[each] == 1] for qse, said in warnings.items()}
    return shared + _with_qse_codes(own)


def amounts_of(sheets: Iterable[Worksheet]) -> Amounts:
    return {
        LineId(key.qse_id, sheet.charge, key.subject): cents
        for sheet in sheets
        for key, cents in zip(sheet.lines, sheet.cents(), strict=True)
    }


def compute(inputs: DayInputs) -> Amounts:
    return amounts_of(worksheets(inputs))


def published_amounts(day: RunDay) -> Amounts:
    lines = ChargeLine.objects.filter(statement__run_day=day).order_by()
    rows = lines.values_list("statement__qse", "charge", "subject", "packed")
    return {LineId(qse, charge, subject): unpack(packed) for qse, charge, subject, packed in rows}


def _starting_point(day: RunDay) -> tuple[Basis, Amounts]:
    """The basis that a study changes, and its amounts."""
    run = day.run
    date = day.operating_day
    days = run.repeats.days.exclude(version=None) if run.repeats else RunDay.objects.published()
    if published := days.filter(operating_day=date).first():
        recorded = Basis(**published.basis)
        # A what-if uses today's methods on both sides, so that it measures its own change alone.
        basis = recorded if run.repeats else recorded.with_methods_of(Basis.latest(date))
        if run.changed_prices and _adds_a_series(run.changed_prices, date):
            # LMPs and adders come in separate files, and neither has an effect without the other.
            first = _first_change(run.changed_prices, date)
            basis = basis.with_data_of(basis.snapshot.with_all_before(first))
        if basis == recorded:
            return basis, published_amounts(published)
    else:
        basis = Basis.latest(date)
        if run.changed_prices:
            first = _first_change(run.changed_prices, date)
            basis = basis.with_data_of(Snapshot(0).with_all_before(first))
    return basis, compute(DayInputs(date, basis))


def _adds_a_series(upload: Upload, day: datetime.date) -> bool:
    return any(each.is_first for each in price_changes.replacements(upload, day))


def _first_change(upload: Upload, day: datetime.date) -> int:
    """The id of the first version that corrects the day.

    A correction report first stores the original prices that are missing, which are not changes.
    """
    ids = [each.stored.pk for each in price_changes.replacements(upload, day)]
    return min(ids or SeriesDay.objects.filter(upload=upload).values_list("id", flat=True))


def _without_changes(upload: Upload, day: datetime.date, basis: Basis) -> Amounts:
    """The day's amounts from the basis, with the prices that the file changed put back."""
    with transaction.atomic():
        for each in list(price_changes.replacements(upload, day)):
            price_changes.restore(each, upload, is_trial=True)
        tried = basis.snapshot.including(versions.trial_ids(after=basis.watermark))
        amounts = compute(DayInputs(day, basis.with_data_of(tried)))
        transaction.set_rollback(True)
    return amounts


def _totals(amounts: Amounts) -> Counter[tuple[int, str]]:
    totals = Counter[tuple[int, str]]()
    for line, cents in amounts.items():
        totals[line.qse_id, line.charge] += int(cents.sum())
    return totals


def study(day: RunDay) -> str:
    run = day.run
    basis, before = _starting_point(day)
    changed = replace(basis.with_rules(run.changed_rules), upload_id=run.changed_prices_id or 0)
    inputs = DayInputs(day.operating_day, changed)
    after = compute(inputs)
    if run.changed_prices and inputs.findings.missing_prices:
        # What was missing when the correction came may have been loaded since.
        latest = Basis.latest(day.operating_day)
        before = _without_changes(run.changed_prices, day.operating_day, latest)
        inputs = DayInputs(day.operating_day, latest)
        after = compute(inputs)
    day.problems = problems_of(inputs)
    if inputs.findings.missing_prices:
        day.save()
        return Failed("It cannot be computed, because prices are missing.")
    old = _totals(before)
    new = _totals(after)
    day.comparison = [[*key, old[key], new[key]] for key in sorted(old.keys() | new.keys())]
    day.save()
    differing = sum(
        int(np.count_nonzero(before.get(key, 0) - after.get(key, 0)))
        for key in before.keys() | after.keys()
    )
    if not differing:
        return "Every amount is the same to the cent."
    if run.repeats:
        return Failed(f"{text.count(differing, 'amount')} came out differently.")
    return f"{text.count(differing, 'amount')} would change."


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
    """What a study found over the whole run, for each QSE and charge."""
    before = Counter[tuple[int, str]]()
    after = Counter[tuple[int, str]]()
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
