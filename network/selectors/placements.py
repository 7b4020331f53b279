"""Where each Resource and Transmission Element stands in one model, or why it has no place."""

from dataclasses import dataclass
from decimal import Decimal

from network.engine.case import Case, Equipment, EquipmentKind
from network.engine.terms import NOTHING_OUT, Derate, Out
from network.models import Mapping, NetworkModel
from network.selectors.versions import case_of, islanded_buses


@dataclass(frozen=True)
class Placement:
    """Where a Resource or an element stands in a model.

    With no `equipment` it is unmapped, and `reason` says why in words that name no bus.
    """

    equipment: tuple[Equipment, ...] = ()
    reason: str = ""
    share: float = 1.0
    # Tells this Resource's derates from those of others that share its unit.
    owner: str = ""
    is_islanded: bool = False

    @property
    def is_mapped(self) -> bool:
        return bool(self.equipment)

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.equipment]

    @property
    def buses(self) -> list[int]:
        return [bus for each in self.equipment for bus in each.buses]

    @property
    def max_mw(self) -> float:
        """A Resource's share of its units' maximums."""
        return sum(each.mw for each in self.equipment) * self.share

    @property
    def not_studied(self) -> str:
        """Why the screen can say nothing of its Outage. It is empty if the screen can."""
        if not self.equipment:
            return self.reason
        if self.equipment[0].kind == EquipmentKind.LOAD:
            return "It is modeled as part of a Load, which its Outage does not change."
        if not any(each.in_service for each in self.equipment):
            return "The network model already has it out of service."
        if self.is_islanded:
            return "The network model already has it cut off from the grid."
        return ""

    def out(self, available_mw: Decimal | float = 0) -> Out:
        """Its Outage, or a Resource's derate. Several units share the MW by their maximums."""
        if not self.equipment or self.equipment[0].kind == EquipmentKind.LOAD:
            return NOTHING_OUT
        if self.equipment[0].kind != EquipmentKind.UNIT:
            return Out(branches=frozenset(self.names))
        total_mw = sum(unit.mw for unit in self.equipment) or 1.0
        derates = (
            Derate(unit.name, float(available_mw) * unit.mw / total_mw, self.share, self.owner)
            for unit in self.equipment
        )
        return Out(derates=frozenset(derates))


NOT_MAPPED = Placement(reason="It is not mapped to the network model.")
NOT_IN_MODEL = Placement(reason="It is mapped to equipment that this network model lacks.")
NO_MODEL = Placement(reason="No network model is in force.")


class Placements:
    """All mappings, read in one query. With no model, everything is unmapped."""

    def __init__(self, model: NetworkModel | None) -> None:
        self._case = case_of(model) if model else None
        mappings = list(Mapping.objects.exclude(model_equipment="")) if model else []
        self._resources = {each.resource_id: each for each in mappings if each.resource_id}
        self._elements = {each.element_id: each for each in mappings if each.element_id}

    def of_resource(self, resource_id: int) -> Placement:
        return self._of(self._resources.get(resource_id))

    def of_element(self, element_id: int) -> Placement:
        return self._of(self._elements.get(element_id))

    def _of(self, mapping: Mapping | None) -> Placement:
        if self._case is None:
            return NO_MODEL
        return placement_in(self._case, mapping) if mapping else NOT_MAPPED


def placement_in(case: Case, mapping: Mapping) -> Placement:
    """A mapping holds only if the case has all that it names."""
    if not mapping.names:
        return NOT_MAPPED
    if mapping.element_id:
        find = case.find_element
    else:
        find = case.find_load if mapping.is_load else case.find_unit
    equipment = tuple(filter(None, map(find, mapping.names)))
    if len(equipment) < len(mapping.names):
        return NOT_IN_MODEL
    return Placement(
        equipment,
        share=float(mapping.share_percent) / 100,
        owner=str(mapping.pk),
        is_islanded=all(islanded_buses(case).issuperset(each.buses) for each in equipment),
    )
