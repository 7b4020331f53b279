"""The 12-month plan as a spreadsheet."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

from core import text
from core.errors import InvalidInput
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.problems import refuse
from core.tables.reader import Record, Table
from outages import plans
from outages.models import NatureOfWork, Outage
from outages.permissions import REQUEST
from outages.rules.terms import Type
from registry.layouts import MEGAWATTS
from registry.models import Resource, TransmissionElement

COLUMNS = [
    Column("reference", cells.text(100)),
    Column("resource", cells.code, blank=True),
    Column("element", cells.code, optional=True),
    Column(
        "type",
        cells.one_of({word: each.value for each in Type for word in (each.value, each.label)}),
    ),
    *(
        Column(name, cells.instant)
        for name in ("planned_start", "planned_end", "earliest_start", "latest_end")
    ),
    Column("available_mw", MEGAWATTS),
    Column("nature_of_work", cells.text(100)),
    Column("primary_phone", cells.text(40)),
    Column("alternate_phone", cells.text(40)),
    Column("description", cells.text(2000), optional=True),
    Column("group", cells.text(100), optional=True),
    Column("is_thermal_host", cells.flag, optional=True),
]


def plan_rows(outages: Iterable[Outage]) -> Iterator[list[Any]]:
    yield [column.name for column in COLUMNS]
    for outage in outages:
        values = (
            outage.details() | outage.requested_details() | {"reference": outage.plan_reference}
        )
        yield [getattr(values[column.name], "code", values[column.name]) for column in COLUMNS]


def _entry(table: Table, record: Record, known: dict[str, Callable[[str], Any]]) -> dict[str, Any]:
    values = {name: value for name, value in record.values.items() if value is not None}
    for name, find in known.items():
        if name in values and not (found := find(values[name])):
            table.problem(record.place, name, f"{values.pop(name)} is not one that you can use.")
        elif name in values:
            values[name] = found
    return values | {"available_mw": Decimal(values["available_mw"])}


def load_plan(table: Table, load: Load) -> Outcome:
    if load.actor.is_ercot:
        refuse(
            load.upload.name,
            "A plan is sent by its Resource Entity or QSE, in the browser or the API.",
        )
    natures = {
        cells.squash(word): each
        for each in NatureOfWork.objects.all()
        for word in (each.name, each.code)
    }
    known: dict[str, Callable[[str], Any]] = {
        "resource": {each.code: each for each in Resource.objects.visible_to(load.actor)}.get,
        "element": {
            each.code: each for each in TransmissionElement.objects.visible_to(load.actor)
        }.get,
        "nature_of_work": lambda word: natures.get(cells.squash(word)),
    }
    records = table.distinct(
        table.records(),
        "reference",
        lambda row: (row["resource"], row.get("element"), row["reference"]),
    )
    if len(records) > plans.MOST_ENTRIES:
        refuse(load.upload.name, f"A plan has at most {plans.MOST_ENTRIES:,} entries.")
    entries = [_entry(table, record, known) for record in records]
    try:
        if table.has_problems:
            raise InvalidInput(plans.check(entries, actor=load.actor, now=load.now))
        receipt = plans.submit(entries, actor=load.actor, now=load.now)
    except InvalidInput as invalid:
        for path, messages in invalid.problems.items():
            _, number, field = path.split(".")
            table.problem(records[int(number)].place, field, " ".join(messages))
        return Outcome("Outage")
    outcome = Outcome("Outage")
    outcome.counts.update(
        "new" if entry.result == "added" else entry.result for entry in receipt.entries
    )
    if receipt.left_out:
        names = ", ".join(outage.plan_reference for outage in receipt.left_out[:20])
        outcome.notes.append(
            f"It leaves out {text.count(len(receipt.left_out), 'Outage')}, "
            f"which stay scheduled: {names}."
        )
    return outcome


OUTAGE_PLAN = Layout(
    "12-month Outage plan",
    "The template from the plan page. Entries are matched by reference.",
    COLUMNS,
    REQUEST,
    load_plan,
)
