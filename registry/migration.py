"""Loads an existing market, whose Resources are in force at once and marked as migrated."""

from datetime import date
from typing import Any

from django.db.models import QuerySet

from core.errors import InvalidInput
from core.market_time import NODAL_MARKET_START
from core.tables.layout import Load
from registry import versions
from registry.models import Registration, Resource, SettlementPoint, Station, UnitNode
from registry.networks import services as networks
from registry.rules import checks


def migrate_resource(values: dict[str, Any], load: Load, *, start: date | None = None) -> str:
    """Returns "new", "changed" or "unchanged". Details that are not given are kept."""
    versions.lock_registry()
    start = start or NODAL_MARKET_START
    # Asked first, since most rows of a first load are new and a timeline is slow to plan.
    is_known = Resource.objects.filter(code=values["code"]).exists()
    old = versions.Timeline([values["code"]]).on(values["code"], start) if is_known else None
    details = _located((old or Registration()).changed(values))
    if problems := checks.check_consistency(details):
        raise InvalidInput(problems)
    if (name := details["private_use_network"]) and (entity := details["resource_entity"]):
        details["private_use_network"] = networks.ensure(
            entity, name, actor=load.actor, now=load.now
        ).name
    if old and old.details() == details:
        return "unchanged"
    new = Registration(**details, effective_from=start, is_migrated=True, based_on=old)
    versions.put_in_force(new, f"Migrated from {load.upload}.", actor=load.actor, now=load.now)
    return "changed" if is_known else "new"


def place_stations(zones: dict[str, SettlementPoint], load: Load) -> int:
    """Record each station's Load Zone. Returns how many Resources thereby gained theirs."""
    Station.objects.bulk_create(
        [Station(code=code, load_zone=zone) for code, zone in zones.items()],
        update_conflicts=True,
        unique_fields=["code"],
        update_fields=["load_zone"],
    )
    unplaced = Registration.objects.live().filter(load_zone=None, station__in=zones)
    return _place(unplaced, f"Load Zone from {load.upload}.", load)


def place_units(units: list[UnitNode], load: Load) -> int:
    """Record each unit's Resource Node. Returns how many Resources thereby gained theirs."""
    UnitNode.objects.bulk_create(
        units, update_conflicts=True, unique_fields=["code"], update_fields=["station", "node"]
    )
    unplaced = Registration.objects.live().filter(
        settlement_point="", code__in=[unit.code for unit in units]
    )
    return _place(unplaced, f"Settlement Point from {load.upload}.", load)


def _place(unplaced: QuerySet[Registration], note: str, load: Load) -> int:
    versions.lock_registry()
    placed = list(unplaced)
    for old in placed:
        new = Registration(
            **_located(old.details()),
            effective_from=old.effective_from,
            is_migrated=True,
            based_on=old,
        )
        versions.put_in_force(new, note, actor=load.actor, now=load.now)
    return len({old.code for old in placed})


def _located(details: dict[str, Any]) -> dict[str, Any]:
    """With whatever it lacks that ERCOT's network lists give."""
    if not details["settlement_point"] and (
        unit := UnitNode.objects.filter(code=details["code"]).first()
    ):
        details |= {"settlement_point": unit.node, "station": details["station"] or unit.station}
    if (
        not details["load_zone"]
        and details["station"]
        and (station := Station.objects.filter(code=details["station"]).first())
    ):
        details["load_zone"] = station.load_zone
    return details
