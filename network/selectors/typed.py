"""Reads the equipment that someone types to screen it, or to find it."""

import re

from accounts.models import User
from core.errors import Problems
from network.engine.case import Case, Equipment
from network.engine.terms import NOTHING_OUT, Out
from network.models import NetworkModel
from network.rules.names import split_names
from network.selectors.placements import Placement, Placements
from network.selectors.versions import case_of
from registry.models import Resource, TransmissionElement

MEGAWATTS = re.compile(r"[0-9]{1,6}(\.[0-9]*)?")


class OutReader:
    """Reads lists of branches, units, Resources and elements. `NAME=50` leaves a unit 50 MW."""

    def __init__(self, model: NetworkModel, user: User) -> None:
        self.case = case_of(model)
        self.user = user
        self.placements = Placements(model)
        self.problems = Problems()
        # About what was read, but changes nothing.
        self.notes: list[str] = []
        self._request = NOTHING_OUT

    def read(self, field: str, typed: str) -> Out:
        """What cannot be read joins `problems` under the field.

        The field "request" is read first, since nothing that is already out may repeat it.
        """
        out = NOTHING_OUT
        for entry in split_names(typed):
            try:
                found = self._entry(entry)
                if field != "request" and _hides(found, self._request):
                    raise ValueError(
                        f"{entry} is in the request, so it cannot also be already out."
                    )
                out |= found
            except ValueError as error:
                self.problems.add(field, str(error))
        if field == "request":
            self._request = out
        return out

    def _entry(self, entry: str) -> Out:
        name, equals, available = (part.strip() for part in entry.partition("="))
        placement = self._placement(name)
        if not placement.is_mapped or not placement.out():
            raise ValueError(f"{name} cannot be studied. {placement.not_studied}")
        if placement.not_studied:
            self.notes.append(f"{name} changes nothing. {placement.not_studied}")
        if not equals:
            return placement.out()
        if placement.out().branches or not MEGAWATTS.fullmatch(available):
            raise ValueError(f"{entry} is not a derate. Write a unit and its MW, as in 1004-1=50.")
        return placement.out(float(available))

    def _placement(self, name: str) -> Placement:
        if equipment := self.case.find_element(name) or self.case.find_unit(name):
            return Placement((equipment,))
        code = name.upper()
        if resource := Resource.objects.visible_to(self.user).filter(code=code).first():
            return self.placements.of_resource(resource.pk)
        if element := TransmissionElement.objects.visible_to(self.user).filter(code=code).first():
            return self.placements.of_element(element.pk)
        raise ValueError(
            f"The model has no branch or unit {name}. Name a branch as from-to-circuit, a unit as "
            "bus-ID, or a Resource or element by its code."
        )


def _hides(already_out: Out, request: Out) -> bool:
    """Whether it would leave some of the request nothing to take out."""
    return bool(already_out.branches & request.branches) or any(
        out.unit == asked.unit
        and out.available_mw <= asked.available_mw
        and (out.owner == asked.owner or out.share == 1)
        for out in already_out.derates
        for asked in request.derates
    )


def all_equipment(case: Case) -> list[Equipment]:
    return [*case.elements.values(), *case.generators.values(), *case.demands.values()]


def buses_matching(case: Case, words: str) -> list[int]:
    """The bus of this number, or else those whose names hold the words."""
    wanted = " ".join(words.upper().split())
    buses = [bus for bus in case.buses if not bus.is_star]
    numbered = [bus.number for bus in buses if str(bus.number) == wanted]
    return numbered or [bus.number for bus in buses if wanted in " ".join(bus.name.upper().split())]
