"""Refuses the elements that ERCOT's schema does not have, since their values would be lost."""

from collections.abc import Collection
from xml.etree.ElementTree import Element

from core.errors import Problems
from exchange.ews import notes, terms
from exchange.ews.reading import text_of

MAX_NAMED = 20
SCHEDULE = (*terms.TIMES, *(f"new_{tag}" for tag in terms.TIMES))
_TRANSMISSION_DATA = ("emergencyRestorationTime", "transNatureOfWork")
_RESOURCE_DATA = ("highSustainableLimit", "lowSustainableLimit", "resNatureOfWork")
# The children that each path may have.
UPDATE: dict[str, Collection[str]] = {
    ".": (
        *("Command", "mRID", "groupId", "userFullName", "tertiaryContact", "takeOpportunity"),
        *("Schedule", "transmissionData", "resourceData", "addToGroup", "OSNotes", "Error"),
    ),
    "Schedule": SCHEDULE,
    # 0.1.0 read these under either parent.
    "transmissionData": (*_TRANSMISSION_DATA, "lowSustainableLimit", "resNatureOfWork"),
    "resourceData": (*_RESOURCE_DATA, *_TRANSMISSION_DATA),
    "addToGroup": (
        *("groupId", "name", "Opportunity"),
        *("ResourceOutage", "TransmissionOutage", "GroupTransmissionOutage"),
    ),
    "OSNotes": tuple(notes.TAGS.values()),
    "OSNotes/*": ("Note",),
}
NEW_OUTAGE: dict[str, Collection[str]] = {"Schedule": SCHEDULE, "OSNotes/*": ("Note",)}
COMMANDS = ("UNGROUP", "ACKNOWLEDGE")


def check_update(update: Element) -> None:
    problems = _unknown(update, UPDATE)
    if text_of(update, "Command") not in ("", *COMMANDS):
        problems.add("Command", f"Give {' or '.join(COMMANDS)}.")
    problems.raise_if_any()


def check_new_outage(outage: Element) -> None:
    _unknown(outage, NEW_OUTAGE).raise_if_any()


def _unknown(root: Element, children: dict[str, Collection[str]]) -> Problems:
    """A problem for each element that holds a value and is not listed under its parent."""
    problems = Problems()
    for path, known in children.items():
        for parent in root.findall(path):
            for child in parent:
                is_lost = child.tag not in known and "".join(child.itertext()).strip()
                if is_lost and len(problems) < MAX_NAMED:
                    message = f"{parent.tag} has no such element. It takes {', '.join(known)}."
                    problems.add(f"{parent.tag}/{child.tag[:100]}", message)
    return problems
