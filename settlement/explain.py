"""Explains one interval of one line, by running its formula again on the recorded inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from types import SimpleNamespace

from django.db.models import Q

from core.rulebook.services import Rules
from metering.models import SeriesDay
from registry.models import Registration
from settlement.inputs import DayInputs
from settlement.models import ChargeLine
from settlement.working import Term, decimal
from settlement.worksheets import BUILDERS
from settlement.worksheets.base import LineKey


@dataclass(frozen=True)
class Source:
    series_day: int
    subject: str
    value: Decimal | None
    file: str
    version: int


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
    inputs: list[Input]
    by_products: list[Input]
    revisions: list[RevisionState]


def explain(line: ChargeLine, interval: int) -> Explanation:
    statement, index = line.statement, interval - 1
    day = statement.run_day
    rules = Rules(day.rules)
    own = Q(series__qse=None) | Q(series__qse=statement.qse_id)
    stored = SeriesDay.objects.filter(own, pk__in=day.readings)
    registrations = Registration.objects.filter(pk__in=day.registrations, qse=statement.qse_id)
    sheet = BUILDERS[line.charge](DayInputs(day.operating_day, rules, stored, registrations))
    row = sheet.lines.index(LineKey(statement.qse_id, line.subject))
    terms = {
        name: Term.named(sheet.renamed.get(name, name), values.fraction(row, index))
        for name, values in sheet.determinants.items()
    }
    given = SimpleNamespace(**terms)
    result = sheet.formula(given)
    return Explanation(
        line.charge,
        sheet.title,
        line.subject,
        interval,
        sheet.section,
        result.symbols,
        result.numbers,
        decimal(result.value),
        line.amounts[index],
        [
            Input(
                term.symbols,
                decimal(term.value),
                sheet.units[name],
                _sources(sheet.sources[row].get(name, ()), index),
            )
            for name, term in terms.items()
        ],
        [
            Input(name, decimal(formula(given).value), sheet.units[name], [])
            for name, formula in sheet.by_products.items()
        ],
        [RevisionState(each.name, each.title, rules.in_force(each)) for each in sheet.revisions],
    )


def _sources(ids: Sequence[int], index: int) -> list[Source]:
    days = SeriesDay.objects.filter(pk__in=ids).select_related("series", "upload")
    origins = [day.origin(index) for day in days]
    return [
        Source(day.pk, day.series.subject, day.values[index], day.upload.name, day.version)
        for day in origins
    ]
