"""The effect on the grid of each loss at a Private Use Network (3.10.7.3(4))."""

from collections.abc import Iterator
from datetime import date
from functools import reduce
from operator import or_
from typing import NamedTuple

from network.engine.terms import Finding, Out
from network.models import NetworkModel
from network.selectors.placements import Placement, Placements
from network.selectors.versions import case_of, screener
from registry.models import PrivateUseNetwork, Registration
from registry.rules.terms import LOADS, Service


class Loss(NamedTuple):
    """`not_studied` says why there could be no findings, where that is so."""

    lost: str
    findings: tuple[Finding, ...] = ()
    not_studied: str = ""


def losses(network: PrivateUseNetwork, model: NetworkModel, *, day: date) -> Iterator[Loss]:
    """Each generator, all of them together, and each branch at a generator's bus."""
    screen = screener(model)
    placements = Placements(model)
    inside = Registration.objects.in_force(day).filter(
        resource_entity=network.owner, private_use_network=network.name
    )
    studied: list[Placement] = []
    for unit in inside.exclude(kind__in=LOADS).exclude(service=Service.RETIRED).order_by("code"):
        assert unit.resource_id
        placement = placements.of_resource(unit.resource_id)
        if placement.not_studied:
            yield Loss(unit.code, not_studied=placement.not_studied)
        else:
            studied.append(placement)
            yield Loss(unit.code, screen.screen(placement.out()).findings)
    if len(studied) > 1:
        together = reduce(or_, (placement.out() for placement in studied))
        yield Loss("All studied generators", screen.screen(together).findings)
    buses = {bus for placement in studied for bus in placement.buses}
    for element in case_of(model).elements.values():
        if element.in_service and buses.intersection(element.buses):
            out = Out(branches=frozenset([element.name]))
            yield Loss(element.name, screen.screen(out).findings)
