"""Loads an existing market, whose Resources are in force at once and marked as migrated."""

from datetime import date
from typing import Any

from core.errors import InvalidInput
from core.market_time import NODAL_MARKET_START
from core.tables.layout import Load
from registry import versions
from registry.models import Registration, SettlementPoint, Station
from registry.networks import services as networks
from registry.rules import checks


def migrate_resource(values: dict[str, Any], load: Load, *, start: date | None = None) -> str:
    """Returns "new", "changed" or "unchanged". Details that are not given are kept."""
    versions.lock_registry()
    start = start or NODAL_MARKET_START
    timeline = versions.Timeline([values["code"]])
    old = timeline.on(values["code"], start)
    details = (old or Registration()).changed(values)
    if not details["load_zone"] and (station := Station.objects.filter(code=details["station"])):
        details["load_zone"] = station[0].load_zone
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
    return "changed" if timeline.versions else "new"


def place_stations(zones: dict[str, SettlementPoint], load: Load) -> int:
    """Record each station's Load Zone. Returns how many Resources thereby gained theirs."""
    Station.objects.bulk_create(
        [Station(code=code, load_zone=zone) for code, zone in zones.items()],
        update_conflicts=True,
        unique_fields=["code"],
        update_fields=["load_zone"],
    )
    versions.lock_registry()
    placed = set()
    for old in list(Registration.objects.live().filter(load_zone=None, station__in=zones)):
        new = Registration(
            **old.details() | {"load_zone": zones[old.station]},
            effective_from=old.effective_from,
            is_migrated=True,
            based_on=old,
        )
        versions.put_in_force(new, f"Load Zone from {load.upload}.", actor=load.actor, now=load.now)
        placed.add(old.code)
    return len(placed)
