"""Stores network models and bus coordinates."""

import hashlib
import zlib
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import transaction

from accounts.models import User
from core import locks, text
from core.errors import InvalidInput
from network.engine.case import Case
from network.engine.terms import Unsolvable
from network.models import BusLocation, NetworkModel, StoredCase
from network.permissions import KEEP_MODELS
from network.selectors import model_in_force

if TYPE_CHECKING:
    from network.engine.raw import Reading


@transaction.atomic
def add_model(
    reading: "Reading", *, name: str, effective_from: date, actor: User, now: datetime
) -> tuple[NetworkModel, bool]:
    """The model, and whether it is new. A case that is already in force on that day is not."""
    KEEP_MODELS.require(actor)
    case = reading.case
    written = case.to_json().encode()
    digest = hashlib.sha256(written).hexdigest()
    locks.until_commit("network models")
    in_force = model_in_force(effective_from)
    if in_force and in_force.stored_case_id == digest:
        return in_force, False
    cautions = [*reading.cautions, *_solve(case)]
    stored, _ = StoredCase.objects.get_or_create(
        digest=digest, defaults={"compressed": zlib.compress(written)}
    )
    load_mw = sum(load.mw for load in case.loads if load.in_service)
    model = NetworkModel(
        name=name[:200],
        effective_from=effective_from,
        stored_case=stored,
        title=reading.title[:500],
        raw_version=reading.version,
        bus_count=sum(not bus.is_star for bus in case.buses),
        element_count=len(case.elements),
        unit_count=len(case.units),
        load_mw=Decimal(f"{load_mw:.3f}"),
        cautions=cautions,
    )
    return model.record(f"Loaded from {name}.", actor=actor, now=now), True


def _solve(case: Case) -> list[str]:
    """Refuses a case that has no power flow, and says what is amiss in one that has."""
    from network.engine.screen import Screener  # Imports SciPy, which would slow every start.

    try:
        study = Screener(case).study()
    except Unsolvable as error:
        raise InvalidInput({"file": [str(error)]}) from None
    grid = study.grid
    if not study.dispatcher.has_running_unit(study.topology.live_bus):
        raise InvalidInput({"file": ["No unit in the case's largest piece makes any power."]})
    if not any(load.in_service and load.mw > 0 for load in case.loads):
        raise InvalidInput({"file": ["The case has no Load in service, so nothing would flow."]})
    cautions = []
    isolated = {bus.number for bus in case.buses if not bus.in_service}
    if stranded := {
        each.equipment
        for each in case.branches
        if each.in_service and isolated & {each.from_bus, each.to_bus}
    }:
        branches = text.count(len(stranded), "branch", "branches")
        cautions.append(
            f"The screen leaves out {branches} in service at an isolated bus (IDE = 4), "
            f"such as {min(stranded)}."
        )
    if apart := int((grid.bus_in_service & grid.is_real & ~study.topology.live_bus).sum()):
        buses = text.count(apart, "bus", "buses")
        cautions.append(f"The screen leaves out {buses} with no path to the grid.")
    if study.balance.short_mw:
        cautions.append(
            f"The running units are {study.balance.short_mw:,.1f} MW short of the Load."
        )
    if over := int((abs(study.flows) > grid.limit_a).sum()):
        cautions.append(
            f"With nothing out, {text.count(over, 'branch is', 'branches are')} overloaded."
        )
    if unrated := int((study.topology.live_branch & (grid.rate_b == 0)).sum()):
        branches = text.count(unrated, "branch", "branches")
        cautions.append(f"The screen does not monitor {branches} with no rating.")
    return cautions


@transaction.atomic
def change_model(
    model: NetworkModel, values: dict[str, Any], *, actor: User, now: datetime
) -> NetworkModel:
    """Renames, redates or withdraws it. Its case never changes."""
    KEEP_MODELS.require(actor)
    locks.until_commit("network models")
    return model.update(values, actor=actor, now=now)


def locate_buses(locations: Sequence[BusLocation], *, actor: User) -> None:
    KEEP_MODELS.require(actor)
    BusLocation.objects.bulk_create(
        locations,
        batch_size=5000,
        update_conflicts=True,
        unique_fields=["bus"],
        update_fields=["latitude", "longitude"],
    )
