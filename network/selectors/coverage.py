"""What the model lacks, and what each piece of it stands for."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from accounts.models import User
from network.engine.case import Case, Equipment
from network.models import Mapping, NetworkModel
from network.selectors.placements import Placements, placement_in
from registry.models import Registration, Resource, TransmissionElement
from registry.rules.terms import Service


class Unmapped(NamedTuple):
    subject: Resource | TransmissionElement
    reason: str
    # The Resource's latest registration.
    registration: Registration | None = None


def unmapped(model: NetworkModel | None, *, user: User, day: date) -> Iterator[Unmapped]:
    """The Resources and elements, in service on the day or later, that the model cannot place."""
    placements = Placements(model)
    registrations = Registration.objects.visible_to(user).in_force_between(day, date.max)
    in_service = registrations.exclude(service=Service.RETIRED).select_related("resource")
    for registration in in_service.order_by("code", "-effective_from").distinct("code"):
        assert registration.resource
        placement = placements.of_resource(registration.resource.pk)
        if not placement.is_mapped:
            yield Unmapped(registration.resource, placement.reason, registration)
    elements = TransmissionElement.objects.visible_to(user)
    for element in elements.filter(Q(out_of_service=None) | Q(out_of_service__gt=day)):
        placement = placements.of_element(element.pk)
        if not placement.is_mapped:
            yield Unmapped(element, placement.reason)


def mappings_by_equipment(case: Case, *, user: User) -> dict[Equipment, list[Mapping]]:
    found = defaultdict(list)
    for mapping in Mapping.objects.visible_to(user).select_related("resource", "element"):
        for equipment in placement_in(case, mapping).equipment:
            found[equipment].append(mapping)
    return found
