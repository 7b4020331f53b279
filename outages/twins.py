"""Finds the open Outage that a request seems to repeat."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from django.db.models import Q

from accounts.models import User
from core.errors import Caution
from outages.models import Outage
from outages.rules.terms import CLOSED, UNFORESEEN, Status
from registry.models import Resource, TransmissionElement

COMPARED = ("equipment", "type", "status", "unit", "available_mw", "starts_at", "ends_at")


class Twins:
    """The open Outages of some equipment, as far as the actor may see them."""

    def __init__(
        self,
        resources: Collection[Resource],
        elements: Collection[TransmissionElement],
        actor: User,
    ) -> None:
        self.by_equipment: dict[str, list[Outage]] = defaultdict(list)
        rows = Outage.objects.visible_to(actor).exclude(status__in=CLOSED)
        rows = rows.filter(Q(resource__in=resources) | Q(element__in=elements))
        for outage in rows.only(*COMPARED).order_by("id"):
            self.add(outage)

    def add(self, outage: Outage) -> None:
        self.by_equipment[outage.equipment].append(outage)

    def cautions(self, outage: Outage) -> Iterator[Caution]:
        for other in self.by_equipment[outage.equipment]:
            is_related = other.pk and other.pk in (outage.pk, outage.follows_id)
            if not is_related and _is_twin(outage, other):
                name = f"Outage {other.pk}" if other.pk else "An earlier entry"
                message = (
                    f"{name} already covers {outage.equipment} in these hours, with the same MW. "
                    "Check that this is not a duplicate."
                )
                yield Caution("resource" if outage.resource_id else "element", message)
                return


def _is_twin(outage: Outage, other: Outage) -> bool:
    if other.starts_at >= outage.ends_at:
        return False
    # One that has not been recorded as back is still out.
    if other.ends_at <= outage.starts_at and other.status != Status.ACTIVE:
        return False
    if other.ends_at <= outage.starts_at and outage.type not in UNFORESEEN:
        return False
    return (
        other.available_mw == outage.available_mw
        and other.unit == outage.unit
        and (other.type in UNFORESEEN) == (outage.type in UNFORESEEN)
    )
