"""Explains one interval of one line, and how a statement differs from the one before it."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from types import SimpleNamespace

import numpy as np

from core.exact import dollars, plain
from core.tables.data import Table
from metering.models import SeriesDay
from settlement import calendar
from settlement.charges import CHARGES
from settlement.inputs import Basis, DayInputs
from settlement.models import ChargeLine, Statement
from settlement.working import Term, decimal
from settlement.worksheets import worksheets
from settlement.worksheets.base import Worksheet

MOST_CAUSES = 50


@dataclass(frozen=True)
class Source:
    series_day: int
    subject: str
    value: Decimal | None
    file: str
    version: int
    is_by_run: bool


@dataclass(frozen=True)
class Input:
    name: str
    value: str
    unit: str
    sources: list[Source]


@dataclass(frozen=True)
class RevisionState:
    name: str
    title: str
    in_force: bool


@dataclass(frozen=True)
class Explanation:
    charge: str
    title: str
    subject: str
    interval: int
    section: str
    formula: str
    working: str
    exact_amount: str
    amount: Decimal
    rounding: str
    exemptions: list[str]
    inputs: list[Input]
    by_products: list[Input]
    revisions: list[RevisionState]
    detail: Table | None


def _rebuilt(
    statement: Statement,
) -> tuple[DayInputs, dict[tuple[str, str], tuple[Worksheet, int]]]:
    """The statement's worksheets, from its recorded basis, with each line's row."""
    inputs = DayInputs(statement.operating_day, Basis(**statement.run_day.basis))
    return inputs, {
        (sheet.charge, key.subject): (sheet, row)
        for sheet in worksheets(inputs)
        for row, key in enumerate(sheet.lines)
        if key.qse_id == statement.qse_id
    }


def explain(line: ChargeLine, interval: int) -> Explanation:
    """Runs the very formula that settled the day, on one interval's numbers."""
    inputs, rows = _rebuilt(line.statement)
    (sheet, row), index = rows[line.charge, line.subject], interval - 1
    terms = {
        name: Term.named(given.name or name, given.values.fraction(row, index))
        for name, given in sheet.determinants.items()
    }
    numbers, shape = SimpleNamespace(**terms), (len(sheet.lines), inputs.intervals)
    result = sheet.formula(numbers)
    return Explanation(
        line.charge,
        CHARGES[line.charge][0],
        line.subject,
        interval,
        sheet.section,
        result.symbols,
        result.numbers,
        decimal(result.value),
        line.amounts[index],
        "Rounded once to the cent, half away from zero."
        if sheet.allocated is None
        else "Cut to the cent. The largest remainders then take the cents left over, "
        "so that the shares add up.",
        [
            reason
            for reason, applies in sheet.exemptions.items()
            if np.broadcast_to(applies, shape)[row, index]
        ],
        [
            Input(
                terms[name].symbols,
                decimal(terms[name].value),
                given.unit,
                _sources(given.sources(row), index),
            )
            for name, given in sheet.determinants.items()
        ]
        + [
            Input(name, plain(value), unit, _sources(ids, at))
            for name, value, unit, ids, at in sheet.evidence(row, index)
        ],
        [
            Input(name, decimal(formula(numbers).value), unit, [])
            for name, (formula, unit) in sheet.by_products.items()
        ],
        [
            RevisionState(each.name, each.title, inputs.rules.in_force(each))
            for each in sheet.revisions
        ],
        sheet.detail(row, index) if sheet.detail else None,
    )


def _sources(ids: Iterable[int], index: int) -> list[Source]:
    found = []
    for day in SeriesDay.objects.filter(pk__in=list(ids)).select_related("series", "upload"):
        kind = day.series.kind
        # Runs and samples have many values in an interval, so no one of them is shown.
        has_many = kind.seconds < 900
        slot = 0 if has_many else index * 900 // kind.seconds
        origin = day if has_many else day.origin(slot)
        subject = f"{day.series.subject} on {day.operating_day}" if has_many else day.series.subject
        found.append(
            Source(
                origin.pk,
                subject,
                None if has_many else day.values[slot],
                origin.upload.name,
                origin.version,
                has_many,
            )
        )
    return found


@dataclass(frozen=True)
class LineChange:
    charge: str
    subject: str
    before: Decimal
    after: Decimal
    intervals: int
    causes: list[str]

    @property
    def difference(self) -> Decimal:
        return self.after - self.before


def differences(statement: Statement) -> list[LineChange]:
    """Each line that differs from the QSE's previous statement of the day, and the inputs that
    did it.
    """
    earlier = Statement.objects.filter(
        qse=statement.qse_id, operating_day=statement.operating_day, version__lt=statement.version
    )
    if not (previous := earlier.order_by("-version").first()):
        return []
    old, new = (
        {(line.charge, line.subject): line.cents for line in each.lines.all()}
        for each in (previous, statement)
    )
    deltas = {key: new.get(key, 0) - old.get(key, 0) for key in sorted(old.keys() | new.keys())}
    if not (changed := [key for key, delta in deltas.items() if np.any(delta)]):
        return []
    was, (inputs, rows) = Basis(**previous.run_day.basis), _rebuilt(statement)
    general = calendar.changed_since(statement.operating_day, was, inputs.basis)
    newer = SeriesDay.objects.filter(
        calendar.newer_data(statement.operating_day, was.watermark, inputs.basis.watermark)
    )
    named = {
        day.pk: f"{day}, version {day.version}, from {day.upload}"
        for day in newer.select_related("series__qse", "upload").defer("packed")
    }

    frequency = [
        named[pk]
        for pk in newer.filter(series__determinant="FREQUENCY").values_list("pk", flat=True)
    ]

    def causes(key: tuple[str, str]) -> list[str]:
        sheet, row = rows.get(key, (None, 0))
        read = {
            pk
            for given in (sheet.determinants.values() if sheet else ())
            for pk in given.sources(row)
        }
        data = [named[pk] for pk in sorted(read & named.keys())] + frequency * (key[0] == "BPDAMT")
        return (data + general)[:MOST_CAUSES] or [
            "Other QSEs' Load or costs for the month have changed."
        ]

    return [
        LineChange(
            *key,
            dollars(np.sum(old.get(key, 0))),
            dollars(np.sum(new.get(key, 0))),
            int(np.count_nonzero(deltas[key])),
            causes(key),
        )
        for key in changed
    ]
