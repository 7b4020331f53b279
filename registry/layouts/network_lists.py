"""The lists in ERCOT's NP4-160-SG, which place units at their Load Zones and nodes."""

from collections import defaultdict
from collections.abc import Sequence

from core import text
from core.tables import cells
from core.tables.layout import Column, FileContext, Layout, Outcome
from core.tables.reader import FileTable, Record
from registry.layouts.resources import load_zone
from registry.models import SettlementPoint, Station, UnitNode
from registry.permissions import LOAD_NETWORK_LISTS
from registry.services import migration
from registry.services.points import ensure_point, ensure_points
from registry.services.versions import lock_registry


def load_settlement_points(table: FileTable, load: FileContext) -> Outcome:
    records = list(table.records())
    nodes = {record.values.pop("resource_node", None) for record in records} - {None}
    codes = _zones_of_stations(table, records)
    table.refuse_if_problems()
    lock_registry()
    ensure_points(nodes)
    points = {code: ensure_point(code) for code in set(codes.values())}
    known = dict(Station.objects.values_list("code", "load_zone__code"))
    outcome = Outcome("station")
    for station, zone in codes.items():
        outcome.tally(known.get(station), zone)
    placed = migration.place_stations({name: points[zone] for name, zone in codes.items()}, load)
    outcome.notes.append(f"{text.count(placed, 'Resource')} gained a Load Zone.")
    return outcome


def _zones_of_stations(table: FileTable, records: Sequence[Record]) -> dict[str, str]:
    """Each station that is plainly in one Load Zone. The others are named, and place no unit."""
    zones = defaultdict(set)
    unread = []
    for record in records:
        try:
            zones[record.values["station"]].add(load_zone(record.values["load_zone"] or ""))
        except ValueError as error:
            unread.append((record, str(error)))
    for record, reason in unread:
        if any(zones.values()):
            note = "Left out, as they name no Load Zone"
            table.note(note, rows=1, names=[record.values["station"]])
        else:
            table.problem(record.place, "load_zone", reason)
    if divided := [name for name, found in zones.items() if len(found) > 1]:
        table.note("Left out, as their buses are in more than one Load Zone", names=divided)
    return {name: found.pop() for name, found in zones.items() if len(found) == 1}


def load_unit_nodes(table: FileTable, load: FileContext) -> Outcome:
    distinct = table.distinct(table.records(), "node", lambda row: (row["station"], row["unit"]))
    table.refuse_if_problems()
    lock_registry()
    units = [
        UnitNode(code=f"{row['station']}_{row['unit']}", station=row["station"], node=row["node"])
        for row in (each.values for each in distinct)
    ]
    units = list({unit.code: unit for unit in units}.values())
    known = dict(UnitNode.objects.values_list("code", "node"))
    outcome = Outcome("unit")
    for unit in units:
        outcome.tally(known.get(unit.code), unit.node)
    ensure_points({unit.node for unit in units})
    outcome.notes.append(
        f"{text.count(migration.place_units(units, load), 'Resource')} gained a Settlement Point."
    )
    return outcome


def hub_or_tie(cell: str) -> str:
    if not (code := cells.code(cell)).startswith(("HB_", "DC_")):
        raise ValueError(f"{cell!r} is neither a Hub (HB_) nor a DC Tie (DC_).")
    return code


def load_hubs(table: FileTable, load: FileContext) -> Outcome:
    known = set(SettlementPoint.objects.values_list("code", flat=True))
    outcome = Outcome("Settlement Point")
    for code in {record.values["code"] for record in table.records()}:
        outcome.tally(code if code in known else None, ensure_point(code).code)
    return outcome


def station(cell: str) -> str:
    """One of ERCOT's own names, to which our rules for codes do not apply."""
    return cells.text(64)(cell.upper())


SETTLEMENT_POINTS = Layout(
    "Settlement Points (NP4-160-SG)",
    "Gives each substation's Load Zone to the units there that have none.",
    [
        Column("station", station, ["SUBSTATION"]),
        Column("load_zone", station, ["SETTLEMENT_LOAD_ZONE"], blank=True),
        Column("resource_node", station, ["RESOURCE_NODE"], optional=True),
    ],
    LOAD_NETWORK_LISTS,
    load_settlement_points,
)
UNIT_NODES = Layout(
    "Resource Nodes of units (NP4-160-SG)",
    "Gives each unit its Settlement Point, if it has none.",
    [
        Column("node", station, ["RESOURCE_NODE"]),
        Column("station", station, ["UNIT_SUBSTATION"]),
        Column("unit", station, ["UNIT_NAME"]),
    ],
    LOAD_NETWORK_LISTS,
    load_unit_nodes,
)
HUBS = Layout(
    "Hubs and DC Ties (NP4-160-SG)",
    "Their names.",
    [Column("code", hub_or_tie, ["NAME"])],
    LOAD_NETWORK_LISTS,
    load_hubs,
    has_no_other_columns=True,
)
