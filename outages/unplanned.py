"""ERCOT's daily Unplanned Resource Outages report, which repeats each outage while it is open."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from core import market_time, text
from core.history import create_all
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.numbers import Number
from core.tables.reader import Record, Table
from outages.layouts import find_resources, new_outage
from outages.models import NatureOfWork, Outage
from outages.permissions import COORDINATE
from outages.rules.terms import Status, Type
from registry.layouts import MEGAWATTS, fuel
from registry.models.fields import MOST_MW
from registry.network_lists import station

PREFIX = "NP1-346"
TYPES = (
    {each.label: each.value for each in Type}
    | {f"Maintenance Level {n}": f"maintenance_{n}" for n in (1, 2, 3)}
    | {"Forced Extension": Type.UNAVOIDABLE_EXTENSION.value}
)
Facts = dict[str, Any]


def load_report(table: Table, load: Load) -> Outcome:
    records, outcome = _sound_records(table), Outcome("outage")
    resources, registered = find_resources(table, records, load)
    table.refuse_if_problems()
    natures = {
        cells.squash(word): each.code
        for each in NatureOfWork.objects.all()
        for word in (each.code, each.name)
    }
    listed, stored = defaultdict(list), defaultdict(list)
    for row in (record.values for record in records):
        if row["end"] != row["start"]:
            listed[row["code"], row["start"]].append(_facts(row, natures))
            outcome.days.add(market_time.operating_day(row["start"]))
            outcome.subjects.add(row["code"])
    earlier = Outage.objects.filter(reference__startswith=PREFIX, upload__isnull=False)
    for outage in earlier.filter(resource__in=resources.values()).order_by("id"):
        stored[outage.equipment, outage.actual_start].append(outage)
    added, seen = [], []
    for (code, start), rows in listed.items():
        known = stored[code, start]
        for number, (facts, old) in enumerate(_paired(rows, known), len(known) + 1):
            outage = old or new_outage(
                resources[code], f"{PREFIX} {market_time.iso(start)} #{number}", start, load
            )
            seen.append(outage.pk)
            if old and old.actual_end and not facts["actual_end"]:  # An older report, loaded later.
                facts = {name: getattr(old, name) for name in facts}
            before = old and {name: getattr(old, name) for name in facts}
            outcome.tally(before, facts)
            if before != facts:
                outage.assign(
                    facts
                    | {
                        "status": Status.COMPLETED if facts["actual_end"] else Status.ACTIVE,
                        "upload": load.upload,
                    }
                )
                outage.stamp(f"Loaded from {load.upload}.", actor=load.actor, now=load.now)
                if old:
                    outage.save()
                else:
                    added.append(outage)
    missing = earlier.filter(status=Status.ACTIVE).exclude(pk__in=list(filter(None, seen))).count()
    create_all(added)
    said = {
        f"Registered {text.count(registered, 'missing unit')}.": registered,
        "Missing from it, and left open: "
        f"{text.count(missing, 'outage')} of earlier reports.": missing,
        "Rows that end as they start are left out.": len(records) - sum(map(len, listed.values())),
    }
    outcome.notes += [note for note, count in said.items() if count]
    return outcome


def _sound_records(table: Table) -> list[Record]:
    records = table.distinct(table.records(), "start", lambda row: tuple(row.values()))
    for record in records:
        row = record.values
        row["unit"] = row["code"].removeprefix(f"{row['station']}_")
        if row["end"] and row["end"] < row["start"]:
            table.problem(record.place, "end", "The outage cannot end before it starts.")
    return records


def _facts(row: Facts, natures: dict[str, str]) -> Facts:
    words = row.get("nature") or "Unknown"
    nature = natures.get(cells.squash(words))
    start: datetime = row["start"]
    return {
        "type": row["type"],
        "available_mw": max(row["available"], 0),
        # With no planned end after its start, it is overdue from the first.
        "planned_end": max(row["planned_end"] or row["end"] or start, start + timedelta(minutes=1)),
        "actual_end": row["end"],
        "nature_of_work_id": nature or "OT",
        "description": "" if nature else words,
    }


def _paired(rows: list[Facts], known: list[Outage]) -> list[tuple[Facts, Outage | None]]:
    """The report gives no ids, so of a unit's outages with one start, the most alike go
    together.
    """
    likeness = sorted(
        (sum(getattr(outage, name) != value for name, value in facts.items()), n, m)
        for n, facts in enumerate(rows)
        for m, outage in enumerate(known)
    )
    chosen: dict[int, int] = {}
    for _, n, m in likeness:
        if n not in chosen and m not in chosen.values():
            chosen[n] = m
    new: list[tuple[Facts, Outage | None]] = [
        (facts, None) for n, facts in enumerate(rows) if n not in chosen
    ]
    return new + [(rows[n], known[m]) for n, m in chosen.items()]


UNPLANNED_OUTAGES = Layout(
    "Unplanned Resource Outages (NP1-346-ER)",
    "Each day's report updates the outages of those before it.",
    [
        Column("station", station, ["Resource Name"]),
        Column("code", cells.unit_code, ["Resource Unit Code"]),
        Column("fuel", fuel, ["Fuel Type"]),
        Column("type", cells.one_of(TYPES), ["Outage Type"]),
        Column("hsl", MEGAWATTS, ["Available MW Maximum"]),
        Column("available", Number(6, -MOST_MW, MOST_MW), ["Available MW During Outage"]),
        Column("start", cells.instant, ["Actual Outage Start"]),
        Column("planned_end", cells.instant, ["Planned End Date"], blank=True),
        Column("end", cells.instant, ["Actual End Date"], blank=True),
        Column("nature", cells.text(200), ["Nature Of Work"], optional=True),
    ],
    COORDINATE,
    load_report,
    has_footer=True,
)
